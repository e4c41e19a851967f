"""The editor in the browser. The server holds the layout, its pins and its history; the page only shows them."""
