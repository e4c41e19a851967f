"""SVG plans and charts. They use presentation attributes only, so they look the same in any document."""
