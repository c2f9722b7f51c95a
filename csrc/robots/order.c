/* The order in which the kernels visit a tree. Nothing here recurses, so any depth will do. */
#include "robots.h"

/* Lists the nodes that are on no loop, each after its parent, and returns how many there are.
 * `children` has a zero for each node. */
static int list_downwards(int count, const int *parents, int *children, int *order)
{
    int first = count;
    for (int i = 0; i < count; i++) {
        if (parents[i] >= 0)
            children[parents[i]]++;
    }
    for (int leaf = 0; leaf < count; leaf++) {
        for (int i = leaf; i >= 0 && children[i] == 0; i = parents[i]) {
            order[--first] = i;
            children[i] = -1;
            if (parents[i] >= 0)
                children[parents[i]]--;
        }
    }
    return count - first;
}

int ht_order_nodes(int count, const int *parents, ht_node *nodes, int *work)
{
    int *const order = work, *const sizes = work + count, *const heaviest = work + 2 * count;
    int *const places = work + 3 * count, *const depths = work + 4 * count;
    for (int i = 0; i < count; i++)
        sizes[i] = 0;
    if (list_downwards(count, parents, sizes, order) < count) {
        int in_loop = 0;
        while (sizes[in_loop] < 0)
            in_loop++;
        return in_loop;
    }

    for (int i = 0; i < count; i++) {
        sizes[i] = 1;
        heaviest[i] = -1;
    }
    for (int k = count - 1; k >= 0; k--) {
        const int i = order[k], parent = parents[i];
        if (parent < 0)
            continue;
        sizes[parent] += sizes[i];
        if (heaviest[parent] < 0 || sizes[i] >= sizes[heaviest[parent]])
            heaviest[parent] = i;
    }

    /* From here on, a node's size is replaced by the place of its next child. */
    int next_root = 0;
    for (int k = 0; k < count; k++) {
        const int i = order[k], parent = parents[i], size = sizes[i];
        ht_node node = {i, size, HT_NO_PARENT, -1};
        if (parent < 0) {
            places[i] = next_root;
            next_root += size;
            depths[i] = 0;
        } else {
            const int is_last = heaviest[parent] == i;
            const int end = places[parent] + nodes[places[parent]].size;
            places[i] = is_last ? end - size : sizes[parent];
            sizes[parent] += is_last ? 0 : size;
            depths[i] = depths[parent] + !is_last;
            node.parent = HT_PREVIOUS;
            if (places[i] != places[parent] + 1)
                node.parent = nodes[places[parent]].slot = depths[parent];
        }
        nodes[places[i]] = node;
        sizes[i] = places[i] + 1;
    }
    return -1;
}
