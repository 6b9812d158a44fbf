"""What the display says about itself. These are the API's replies."""
