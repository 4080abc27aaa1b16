class TeacherError(Exception):
    """A fault that the user can mend, shown without a traceback."""
