/* Moves each point of a lidar sweep by the pose at its own time, on a GPU, and checks the result.
 *
 *     nvcc -I"$(python -m halfturn --include)" deskew.cu -o deskew && ./deskew
 *
 * With --host it runs without a GPU. */
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <halfturn.h>

constexpr int COUNT = 100000;
constexpr float PI = 3.14159265f;

struct Point {
    float position[3], time; /* the time goes from 0 to 1 over the sweep */
    int status;
};

/* During the sweep, the lidar moves 2 along x and makes a quarter turn about z. */
__host__ __device__ void deskew(Point &point)
{
    const float start[7] = {0, 0, 0, 0, 0, 0, 1}, end[7] = {2, 0, 0, 0, 0, 1, 1};
    float pose[7];
    point.status = ht_pose_interpolate_f32(start, end, point.time, pose);
    if (point.status == HT_OK)
        point.status = ht_pose_apply_f32(pose, point.position, point.position);
}

__global__ void deskew_all(Point *points)
{
    const int i = blockIdx.x * blockDim.x + threadIdx.x;
    if (i < COUNT)
        deskew(points[i]);
}

static void check(cudaError_t error)
{
    if (error != cudaSuccess) {
        std::fprintf(stderr, "CUDA: %s\n", cudaGetErrorString(error));
        std::exit(2);
    }
}

static void deskew_on_gpu(Point *points)
{
    Point *copy;
    check(cudaMalloc(&copy, COUNT * sizeof(Point)));
    check(cudaMemcpy(copy, points, COUNT * sizeof(Point), cudaMemcpyHostToDevice));
    deskew_all<<<(COUNT + 255) / 256, 256>>>(copy);
    check(cudaGetLastError());
    check(cudaMemcpy(points, copy, COUNT * sizeof(Point), cudaMemcpyDeviceToHost));
    check(cudaFree(copy));
}

int main(int argc, char **argv)
{
    /* Every point is the same landmark, at (5, 3, 1), as the lidar sees it at that time. */
    static Point points[COUNT];
    for (int i = 0; i < COUNT; i++) {
        const float t = float(i) / (COUNT - 1), x = 5 - 2 * t, y = 3;
        const float c = cosf(t * PI / 2), s = sinf(t * PI / 2);
        points[i] = {{c * x + s * y, c * y - s * x, 1}, t, -1};
    }

    if (argc > 1 && std::strcmp(argv[1], "--host") == 0)
        for (Point &point : points)
            deskew(point);
    else
        deskew_on_gpu(points);

    int right = 0;
    for (const Point &point : points) {
        const float *p = point.position;
        const float miss = fabsf(p[0] - 5) + fabsf(p[1] - 3) + fabsf(p[2] - 1);
        right += point.status == HT_OK && miss < 1e-5f;
    }
    std::printf("%d of %d points are on the landmark\n", right, COUNT);
    return right != COUNT;
}
