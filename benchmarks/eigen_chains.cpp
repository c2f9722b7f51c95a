// The running products that eigen.py times. Each step needs the one before, as along an arm.
#include <halfturn.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <chrono>
#include <cstring>
#include <random>

namespace
{

using Eigen::Quaterniond;
using Eigen::Vector3d;

constexpr int n = 4000;

struct Pose {
    Quaterniond q;
    Vector3d t;
};

// The steps and the running products, in each library's own layout.
alignas(64) Pose eigen_steps[n], eigen_poses[n];
alignas(64) Quaterniond eigen_turns[n], eigen_quats[n];
alignas(64) double steps[n][7], poses[n][7], turns[n][4], quats[n][4];

#define LOOP __attribute__((noinline, flatten))

LOOP int eigen_pose_chain()
{
    Pose p = {Quaterniond::Identity(), Vector3d::Zero()};
    for (int i = 0; i < n; i++) {
        p.t += p.q * eigen_steps[i].t;
        p.q *= eigen_steps[i].q;
        eigen_poses[i] = p;
    }
    return 0;
}

LOOP int eigen_quat_chain()
{
    Quaterniond q = Quaterniond::Identity();
    for (int i = 0; i < n; i++)
        eigen_quats[i] = q *= eigen_turns[i];
    return 0;
}

template <int options> LOOP int pose_chain()
{
    double p[7] = {0, 0, 0, 0, 0, 0, 1};
    for (int i = 0; i < n; i++) {
        if (ht_pose_compose_ex(p, steps[i], options, p) != HT_OK)
            return 1;
        std::copy(p, p + 7, poses[i]);
    }
    return 0;
}

template <int options> LOOP int quat_chain()
{
    double q[4] = {0, 0, 0, 1};
    for (int i = 0; i < n; i++) {
        if (ht_quat_compose_ex(q, turns[i], options, q) != HT_OK)
            return 1;
        std::copy(q, q + 4, quats[i]);
    }
    return 0;
}

enum { POSES, QUATERNIONS, CHAINS };
enum { EIGEN, CHECKED, ASSUMED, LOOPS };

int (*const loops[CHAINS][LOOPS])() = {
    {eigen_pose_chain, pose_chain<0>, pose_chain<HT_ASSUME_VALID>},
    {eigen_quat_chain, quat_chain<0>, quat_chain<HT_ASSUME_VALID>}};

double distance(int chain, int i)
{
    if (chain == QUATERNIONS)
        return (eigen_quats[i].coeffs() - Quaterniond(quats[i]).coeffs()).norm();
    const Pose &p = eigen_poses[i];
    return (p.t - Vector3d(poses[i])).norm() +
           (p.q.coeffs() - Quaterniond(poses[i] + 3).coeffs()).norm();
}

} // namespace

// These are the entries that eigen.cpp has.

extern "C" int set_up()
{
    std::mt19937_64 engine(1);
    std::normal_distribution<double> normal;
    const auto draw = [&] { return normal(engine); };
    for (int i = 0; i < n; i++) {
        const Quaterniond q = Quaterniond(draw(), draw(), draw(), draw()).normalized();
        eigen_turns[i] = q;
        eigen_steps[i] = {q, Vector3d(draw(), draw(), draw())};
        std::copy_n(q.coeffs().data(), 4, turns[i]);
        std::copy_n(eigen_steps[i].t.data(), 3, steps[i]);
        std::copy_n(turns[i], 4, steps[i] + 3);
    }
    return CHAINS;
}

extern "C" const char *operation_name(int chain)
{
    return chain == POSES ? "A chain of poses" : "A chain of quaternions";
}

extern "C" int results_agree(int chain)
{
    for (int ours : {CHECKED, ASSUMED}) {
        // So that a loop which writes nothing cannot pass on what the one before left.
        std::memset(poses, 0, sizeof poses);
        std::memset(quats, 0, sizeof quats);
        if (loops[chain][EIGEN]() || loops[chain][ours]())
            return 0;
        for (int i = 0; i < n; i++)
            if (!(distance(chain, i) < 1e-9))
                return 0;
    }
    return 1;
}

extern "C" double nanoseconds_per_row(int chain, int loop)
{
    loops[chain][loop](); // warms the cache
    const auto start = std::chrono::steady_clock::now();
    loops[chain][loop]();
    const auto elapsed = std::chrono::steady_clock::now() - start;
    return std::chrono::duration<double, std::nano>(elapsed).count() / n;
}
