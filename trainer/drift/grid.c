#include "trainer/drift/grid.h"

/* The carriers that spill over from a heavier layer thin out as a power of the distance. */
static const double SPILL_GROWTH = 5;

/* A layer far more doped than the lightest has no fronts or edges that move far. */
static const double HEAVY = 100;

static double debye_length(const Stack *stack, double doping) {
    return sqrt(PERMITTIVITY * stack->thermal_voltage / doping);
}

/* The size of a cell is linear in its distance from each end of the layer. */
typedef struct {
    double thickness, growth, own;
    double finest[2];
} Spacing;

static double size_at(const Spacing *spacing, double x) {
    const double distances[] = {x, spacing->thickness - x};
    double size = spacing->growth * spacing->thickness / 2;
    for (size_t end = 0; end < 2; end++)
        size = fmin(size,
                    fmin(spacing->own + spacing->growth * distances[end],
                         spacing->finest[end] + SPILL_GROWTH * spacing->growth * distances[end]));
    return size;
}

static void append(Pool *pool, DriftGrid *grid, GridNode node) {
    if (!pool->failed)
        grid->nodes = pool_grow(pool, grid->nodes, grid->count, sizeof node);
    if (!pool->failed)
        grid->nodes[grid->count++] = node;
}

/* The last cell overshoots, so all shrink to fit. */
static void add_layer(Pool *pool, const Spacing *spacing, GridNode start, DriftGrid *grid) {
    const size_t first = grid->count;
    double x = 0;
    while (x < spacing->thickness && !pool->failed) {
        append(pool, grid, (GridNode){x, start.side, start.layer});
        x += size_at(spacing, fmin(spacing->thickness, x + size_at(spacing, x) / 2));
    }
    for (size_t i = first; i < grid->count && !pool->failed; i++)
        grid->nodes[i].x = start.x + grid->nodes[i].x * spacing->thickness / x;
}

static void share_out(const Stack *stack, DriftGrid *grid) {
    for (GridNode *node = grid->nodes; node + 1 < grid->nodes + grid->count; node++) {
        const double middle = (node[0].x + node[1].x) / 2;
        for (size_t end = 0; end < 2; end++) {
            node[end].doping +=
                (node->side == SIDE_N ? 1 : -1) * node->layer->doping * (middle - node->x);
            node[end].lit += fabs(generated_above(stack, constant(node[end].x)).value -
                                  generated_above(stack, constant(middle)).value);
        }
    }
}

bool grid_new(Pool *pool, const Stack *stack, double growth, DriftGrid *grid, Error *error) {
    const Layer *const layers[] = {&stack->layers[SIDE_P][BEHIND], &stack->layers[SIDE_P][NEAR],
                                   &stack->layers[SIDE_N][NEAR], &stack->layers[SIDE_N][BEHIND]};
    const double lightest = fmin(layers[1]->doping, layers[2]->doping);
    GridNode node = {-layers[0]->thickness - layers[1]->thickness};
    *grid = (DriftGrid){0};
    for (size_t k = 0; k < COUNT_OF(layers); k++) {
        const Layer *layer = layers[k];
        if (layer->thickness == 0)
            continue;
        const double own_growth = layer->doping > HEAVY * lightest ? 3 * growth : growth;
        Spacing spacing = {layer->thickness, own_growth,
                           5 * own_growth * debye_length(stack, layer->doping)};
        const double beside[] = {k > 0 ? layers[k - 1]->doping : 0,
                                 k + 1 < COUNT_OF(layers) ? layers[k + 1]->doping : 0};
        for (size_t end = 0; end < 2; end++)
            spacing.finest[end] =
                10 * growth * debye_length(stack, fmax(beside[end], layer->doping));
        node = (GridNode){node.x, k < 2 ? SIDE_P : SIDE_N, layer};
        add_layer(pool, &spacing, node, grid);
        node.x += layer->thickness;
    }
    append(pool, grid, node);
    if (!pool_ok(pool, error))
        return false;
    share_out(stack, grid);
    return true;
}
