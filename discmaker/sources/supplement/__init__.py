"""What is learnt about documents after their disc was pressed, in files beside the discs."""
