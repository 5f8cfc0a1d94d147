"""The pages of tunnels and their equipment."""
