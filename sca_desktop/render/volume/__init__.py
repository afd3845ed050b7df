"""The view of a 3D scene that can be turned: a cloud or a surface, with the elements in it."""
