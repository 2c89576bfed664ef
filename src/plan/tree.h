/* Binomial trees, which sum and spread among n ranks in log2(n) steps. */
#ifndef FTCT_TREE_H
#define FTCT_TREE_H

typedef struct {
    int parent; /* -1 at the root */
    int twin;   /* the top of the other half, where the tree is taken in halves; else -1 */
    int child_count;
    int children[31]; /* the smallest subtree first */
} TreeNode;

/* Node `place` of `count`, whose root is 0. */
static inline TreeNode tree_node(int place, int count)
{
    TreeNode node = {.parent = place > 0 ? place & (place - 1) : -1, .twin = -1};
    for (int step = 1; (place & step) == 0 && step < count - place; step *= 2)
        node.children[node.child_count++] = place + step;
    return node;
}

/* The same, but the root and its largest child are twins in place of parent and child. */
static inline TreeNode tree_node_in_halves(int place, int count)
{
    TreeNode node = tree_node(place, count);
    if (place == 0 && node.child_count > 0) {
        node.twin = node.children[--node.child_count];
    } else if (node.parent == 0 && place >= count - place) {
        node.twin = 0;
        node.parent = -1;
    }
    return node;
}

#endif
