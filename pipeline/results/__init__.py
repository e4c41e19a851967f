"""Result tables, and the report and drawings made from them."""
