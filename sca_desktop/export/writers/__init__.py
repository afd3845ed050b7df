"""The formats of a clip. Each leaves a whole result, or whatever was there before."""
