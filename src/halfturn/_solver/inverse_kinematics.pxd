cimport cython

from .solver cimport ht_solver


@cython.final
cdef class Tables:
    cdef ht_solver *solver
    cdef object settings  # which hold the robot
    cdef int joint_count
    cdef object no_joints, no_base  # for the inputs that a call leaves out


cdef class InverseKinematics:
    cdef Tables tables  # None until it has its settings, and then never replaced
    cdef tuple searches  # solve and then follow, each for every form of target
    cdef list pickled  # its arguments, if it was unpickled before its robot
    cdef object __weakref__
