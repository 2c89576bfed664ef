/* Binomial trees, which sum and spread among n ranks in log2(n) steps. */
#ifndef FTCT_TREE_H
#define FTCT_TREE_H

typedef struct {
    int parent; /* -1 at the root */
    int child_count;
    int children[31]; /* the smallest subtree first */
} TreeNode;

/* Node `place` of `count`, whose root is 0. */
static inline TreeNode tree_node(int place, int count)
{
    TreeNode node = {.parent = place > 0 ? place & (place - 1) : -1};
    for (int step = 1; (place & step) == 0 && step < count - place; step *= 2)
        node.children[node.child_count++] = place + step;
    return node;
}

#endif
