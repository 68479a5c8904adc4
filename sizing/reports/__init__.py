"""What the installer hands over: documents made of parts, drawings and sheets, and their PDF, SVG and Excel forms."""
