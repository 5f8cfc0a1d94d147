"""A certificate's files: the signed PDF and its digital twins. Nothing here imports Django."""
