# The declarations of csrc/tf.

cdef extern from "tf/affine.h" nogil:
    enum:
        HT_INFINITE
        HT_SINGULAR

    ctypedef struct ht_tf_factors:
        double rotation[9]
        double scale[3]
        double shear[3]
        double perspective[4]
        int bad_column

    bint ht_tf_is_affine(const double *m)
    bint ht_tf_is_finite(const double *m)
    void ht_tf_from_block(const double *block, double *m)
    void ht_tf_to_block(const double *m, double *block)
    void ht_tf_set_translation(double *m, const double *shift)
    void ht_tf_set_pivot(double *m, const double *pivot)
    void ht_tf_scale(double *m, const double *scale)
    void ht_tf_shear(double *m, const double *shear)
    void ht_tf_project(double *m, const double *perspective)
    int ht_tf_decompose(const double *m, ht_tf_factors *factors)


cdef extern from "tf/euler.h" nogil:
    int ht_tf_to_euler(const double *q, int options, double *angles)
