"""Tools for teachers: handouts, course folders and marking."""
