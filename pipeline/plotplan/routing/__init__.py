"""Routes the lines of a finished layout. Like the solvers it only proposes: `layout/` audits and prices."""
