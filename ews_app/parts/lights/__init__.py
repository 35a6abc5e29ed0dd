"""What Today, the briefing and the capital shortfall say of the lights."""
