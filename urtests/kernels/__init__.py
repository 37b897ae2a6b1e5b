"""What several families share, as functions of arrays of series with shape (batch, time)."""
