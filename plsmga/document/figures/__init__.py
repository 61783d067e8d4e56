"""What figures are drawn with. It imports Matplotlib, which is slow, so import it only when a figure is wanted."""
