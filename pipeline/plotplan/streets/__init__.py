"""Plans racks and roads, and moves the modules with them. It only proposes: `layout/` audits and prices."""
