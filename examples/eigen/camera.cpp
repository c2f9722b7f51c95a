/* Eigen's own objects, passed to halfturn.h with no copies.
 *
 *     c++ -O2 -I"$(python -m halfturn --include)" -I/usr/include/eigen3 camera.cpp -o camera
 *
 * Two mistakes give a wrong rotation and no error:
 *
 * - Eigen's matrices are column-major by default, so they need HT_COLUMN_MAJOR. Without it, a
 *   rotation is read as its transpose, which is its inverse.
 * - Sophus's SE3 stores its quaternion first, and a pose of ours has its position first. No option
 *   changes that, so do not pass its data(). Use ht_pose_from_components, as below. */
#include <Eigen/Geometry>
#include <cstdio>
#include <halfturn.h>
#include <stdexcept>

using Pose = Eigen::Matrix<double, 7, 1>;

static void check(int status)
{
    if (status != HT_OK)
        throw std::runtime_error(ht_status_message(status));
}

int main()
{
    /* A calibration file rounded this turn of 30 degrees. We get the nearest rotation. */
    Eigen::Matrix3d rounded;
    rounded << 0.866, -0.5, 0, 0.5, 0.866, 0, 0, 0, 1;
    Eigen::Quaterniond turn; /* its coeffs() are (x, y, z, w), as ours are */
    check(ht_quat_from_matrix_ex(rounded.data(), HT_COLUMN_MAJOR, turn.coeffs().data()));
    double yaw;
    check(ht_quat_yaw_ex(turn.coeffs().data(), HT_DEGREES, &yaw));
    std::printf("yaw %.2f\n", yaw);

    /* For a Sophus::SE3d, the two parts are its translation().data() and so3().data(). */
    const Eigen::Vector3d position(1, 2, 3);
    Pose camera;
    check(ht_pose_from_components(position.data(), turn.coeffs().data(), camera.data()));

    /* An Isometry3d holds a 4x4 matrix, and an AffineCompact3d its top three rows. */
    Eigen::Isometry3d matrix;
    check(ht_pose_to_matrix_ex(camera.data(), HT_COLUMN_MAJOR, matrix.data()));
    const Eigen::Vector3d point = matrix * Eigen::Vector3d(2, 0, 0);
    std::printf("point %.2f %.2f %.2f\n", point.x(), point.y(), point.z());

    /* The adjoint takes a twist from the camera's frame to the world's. */
    Eigen::Matrix<double, 6, 6> adjoint;
    check(ht_pose_adjoint_ex(camera.data(), HT_COLUMN_MAJOR, adjoint.data()));
    std::printf("a spin about z moves the origin by %.2f %.2f\n", adjoint(3, 2), adjoint(4, 2));
}
