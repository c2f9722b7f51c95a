// The loops that eigen.py times: Eigen's, halfturn.h's, and the batch kernels.
#include <halfturn_capsule.h>

#include <halfturn.h>

#include <Eigen/Geometry>
#include <chrono>
#include <functional>
#include <random>
#include <vector>

namespace
{

using Eigen::AngleAxisd;
using Eigen::Quaterniond;
using Eigen::Vector3d;
using Matrix = Eigen::Matrix<double, 3, 3, Eigen::RowMajor>;
using Loop = std::function<int()>;                 // gives nonzero if a row failed
using Distance = std::function<double(ptrdiff_t)>; // between the two libraries' results for a row

// Few enough rows to stay in the second-level cache, and too many for the branch predictor.
constexpr ptrdiff_t n = 4000;
constexpr ptrdiff_t Q = sizeof(Quaterniond), V = sizeof(Vector3d), M = sizeof(Matrix);
constexpr double t = 0.3;

// Inputs, then Eigen's results, then halfturn's.
alignas(64) Quaterniond p[n], q[n], eq[n], hq[n];
alignas(64) Vector3d v[n], ev[n], hv[n];
alignas(64) Matrix m[n], em[n], hm[n];

double *data(Quaterniond &quaternion) { return quaternion.coeffs().data(); }
template <class T> double *data(T &array) { return array.data(); }

// Three ways for Eigen's loops to come by a unit quaternion. The last is halfturn's. These are
// faster than Eigen's own normalized().
struct Assume {
    bool operator()(Quaterniond &) const { return true; }
};
struct Normalize {
    bool operator()(Quaterniond &r) const
    {
        r.coeffs() *= 1 / r.norm();
        return true;
    }
};
struct Check {
    bool operator()(Quaterniond &r) const
    {
        const double square = r.squaredNorm();
        return square >= 1e-9 && square <= 1e9 && Normalize()(r);
    }
};

// Every step is inlined, whichever library it uses.
template <class Step> __attribute__((noinline, flatten)) int each_row(Step step)
{
    for (ptrdiff_t i = 0; i < n; i++)
        if (step(i))
            return 1;
    return 0;
}

template <class Unit, class Step> Loop eigen_loop(Step step)
{
    return [=] { return each_row([=](ptrdiff_t i) { return !step(i, Unit()); }); };
}

enum { EIGEN_ASSUME, EIGEN_NORMALIZE, EIGEN_CHECK, HEADER, BATCH, LOOPS };

struct Operation {
    const char *name;
    Distance distance;
    Loop loops[LOOPS];
};

std::vector<Operation> operations;

template <class EigenStep, class HeaderStep>
void add(const char *name, Distance distance, EigenStep eigen, HeaderStep header, Loop batch)
{
    operations.push_back({name,
                          distance,
                          {eigen_loop<Assume>(eigen), eigen_loop<Normalize>(eigen),
                           eigen_loop<Check>(eigen), [=] { return each_row(header); }, batch}});
}

Quaterniond exponential(const Vector3d &rotvec)
{
    const double angle = rotvec.norm();
    return angle > 0 ? Quaterniond(AngleAxisd(angle, rotvec / angle)) : Quaterniond::Identity();
}

Vector3d logarithm(const Quaterniond &r)
{
    const AngleAxisd turn(r);
    return turn.angle() * turn.axis();
}

Quaterniond from_zyx(const Vector3d &a)
{
    return AngleAxisd(a[0], Vector3d::UnitZ()) * AngleAxisd(a[1], Vector3d::UnitY()) *
           AngleAxisd(a[2], Vector3d::UnitX());
}

double by_quat(ptrdiff_t i) { return eq[i].angularDistance(hq[i]); }
double by_vector(ptrdiff_t i) { return (ev[i] - hv[i]).norm(); }
double by_matrix(ptrdiff_t i) { return (em[i] - hm[i]).norm(); }
double by_euler(ptrdiff_t i) { return from_zyx(ev[i]).angularDistance(from_zyx(hv[i])); }

void draw_inputs()
{
    std::mt19937_64 engine(1);
    std::normal_distribution<double> normal;
    const auto draw = [&] { return normal(engine); };
    for (ptrdiff_t i = 0; i < n; i++) {
        p[i] = Quaterniond(draw(), draw(), draw(), draw()).normalized();
        q[i] = Quaterniond(draw(), draw(), draw(), draw()).normalized();
        v[i] = logarithm(p[i]);
        m[i] = q[i].toRotationMatrix();
    }
}

void add_operations(const ht_table *ht)
{
    // clang-format off
    add("compose", by_quat,
        [](auto i, auto unit) { auto r = p[i] * q[i]; return unit(r) && (eq[i] = r, true); },
        [](auto i) { return ht_quat_compose(data(p[i]), data(q[i]), data(hq[i])); },
        [=] { return ht->quat_compose(n, data(*p), Q, data(*q), Q, 0, data(*hq), Q, nullptr); });
    add("inverse", by_quat,
        [](auto i, auto unit) { auto r = q[i]; return unit(r) && (eq[i] = r.conjugate(), true); },
        [](auto i) { return ht_quat_inverse(data(q[i]), data(hq[i])); },
        [=] { return ht->quat_inverse(n, data(*q), Q, 0, data(*hq), Q, nullptr); });
    add("apply", by_vector,
        [](auto i, auto unit) { auto r = q[i]; return unit(r) && (ev[i] = r * v[i], true); },
        [](auto i) { return ht_quat_apply(data(q[i]), data(v[i]), data(hv[i])); },
        [=] { return ht->quat_apply(n, data(*q), Q, data(*v), V, 0, data(*hv), V, nullptr); });
    add("to_matrix", by_matrix,
        [](auto i, auto unit) { auto r = q[i]; return unit(r) && (em[i] = r.matrix(), true); },
        [](auto i) { return ht_quat_to_matrix(data(q[i]), data(hm[i])); },
        [=] { return ht->quat_to_matrix(n, data(*q), Q, 0, data(*hm), M, nullptr); });
    add("from_matrix", by_quat,
        [](auto i, auto unit) { Quaterniond r(m[i]); return unit(r) && (eq[i] = r, true); },
        [](auto i) { return ht_quat_from_matrix_ex(data(m[i]), HT_ASSUME_VALID, data(hq[i])); },
        [=] { return ht->quat_from_matrix(n, data(*m), M, HT_ASSUME_VALID, data(*hq), Q, nullptr); });
    add("from_rotvec", by_quat,
        [](auto i, auto) { return eq[i] = exponential(v[i]), true; },
        [](auto i) { return ht_quat_from_rotvec(data(v[i]), data(hq[i])); },
        [=] { return ht->quat_from_rotvec(n, data(*v), V, 0, data(*hq), Q, nullptr); });
    add("to_rotvec", by_vector,
        [](auto i, auto) { return ev[i] = logarithm(q[i]), true; },
        [](auto i) { return ht_quat_to_rotvec(data(q[i]), data(hv[i])); },
        [=] { return ht->quat_to_rotvec(n, data(*q), Q, 0, data(*hv), V, nullptr); });
    add("from_euler", by_quat,
        [](auto i, auto) { return eq[i] = from_zyx(v[i]), true; },
        [](auto i) { return ht_quat_from_euler("ZYX", data(v[i]), data(hq[i])); },
        [=] { return ht->quat_from_euler(n, "ZYX", data(*v), V, 0, data(*hq), Q, nullptr); });
    add("to_euler", by_euler,
        [](auto i, auto unit) {
            auto r = q[i];
            return unit(r) && (ev[i] = r.matrix().eulerAngles(2, 1, 0), true);
        },
        [](auto i) { return ht_quat_to_euler("ZYX", data(q[i]), data(hv[i])); },
        [=] { return ht->quat_to_euler(n, "ZYX", data(*q), Q, 0, data(*hv), V, nullptr); });
    add("slerp", by_quat,
        [](auto i, auto unit) {
            auto r = p[i], s = q[i];
            return unit(r) && unit(s) && (eq[i] = r.slerp(t, s), true);
        },
        [](auto i) { return ht_quat_slerp(data(p[i]), data(q[i]), t, data(hq[i])); },
        [=] { return ht->quat_slerp(n, data(*p), Q, data(*q), Q, &t, 0, 0, data(*hq), Q, nullptr); });
    // clang-format on
}

// So that a loop which writes nothing cannot pass on what the one before left.
void spoil(Quaterniond *quats, Vector3d *vectors, Matrix *matrices)
{
    for (ptrdiff_t i = 0; i < n; i++) {
        quats[i].coeffs().setConstant(NAN);
        vectors[i].setConstant(NAN);
        matrices[i].setConstant(NAN);
    }
}

} // namespace

// Returns the number of operations.
extern "C" int set_up()
{
    const ht_table *ht = ht_import_table();
    if (ht) {
        draw_inputs();
        add_operations(ht);
    }
    return static_cast<int>(operations.size());
}

extern "C" const char *operation_name(int index) { return operations[index].name; }

// Whether each of Eigen's loops and each of halfturn's give the same rotations.
extern "C" int results_agree(int index)
{
    const Operation &operation = operations[index];
    for (int theirs : {EIGEN_ASSUME, EIGEN_NORMALIZE, EIGEN_CHECK}) {
        for (int ours : {HEADER, BATCH}) {
            spoil(eq, ev, em);
            spoil(hq, hv, hm);
            if (operation.loops[theirs]() || operation.loops[ours]())
                return 0;
            for (ptrdiff_t i = 0; i < n; i++)
                if (!(operation.distance(i) < 1e-9))
                    return 0;
        }
    }
    return 1;
}

extern "C" double nanoseconds_per_row(int index, int loop)
{
    const Loop &run = operations[index].loops[loop];
    run(); // warms the cache
    const auto start = std::chrono::steady_clock::now();
    run();
    const auto elapsed = std::chrono::steady_clock::now() - start;
    return std::chrono::duration<double, std::nano>(elapsed).count() / n;
}
