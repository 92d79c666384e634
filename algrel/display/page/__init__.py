"""The report as one HTML file. `page.html` lays it out, and `page.js` makes it live."""
