"""What belongs to the paper itself: its printed values, its study and its claims."""
