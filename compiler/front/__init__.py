"""From While and IL/I to coherent IL/F (§2.2)."""
