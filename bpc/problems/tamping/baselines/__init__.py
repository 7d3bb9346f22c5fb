"""The methods and bounds of Theurich, Fischer and Scheithauer (2021), for comparison."""
