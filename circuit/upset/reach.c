#include "circuit/upset/reach.h"

#include "base/text/text.h"
#include "plugin/model/bank.h"

#include <string.h>

typedef struct ReachNode {
    struct ReachNode *parent; /* NULL for the one that stands for its group */
    bool is_held, is_watched;
} Node;

static Node *group_of(Reach *reach, const char *name) {
    Node *node = index_find(&reach->nodes, name);
    if (!node) {
        node = &reach->items[reach->count++];
        node->is_held = strcmp(name, "0") == 0;
        index_add(&reach->nodes, name, node);
    }
    for (; node->parent; node = node->parent)
        node->parent = node->parent->parent ? node->parent->parent : node->parent;
    return node;
}

static void join(Reach *reach, char *const *names, size_t count) {
    Node *first = NULL;
    for (size_t k = 0; k < count; k++) {
        Node *group = group_of(reach, names[k]);
        if (first && group != first && !group->is_held)
            group->parent = first;
        else if (!group->is_held)
            first = group;
    }
}

/* A word that is taken for a pin by mistake only joins more. */
static void join_pins(Reach *reach, const Statement *line) {
    const char *model = statement_model_name(line);
    size_t pins = 0;
    while (pins + 1 < line->count && line->words[pins + 1] != model)
        pins++;
    if (!strchr("rclvidqmjn", *line->words[0]) || line->count < 3 || line->is_cut)
        reach->is_all = true;
    else if (*line->words[0] == 'n' && pins == 2 * BANK_SLOTS + 1 &&
             group_of(reach, line->words[3])->is_held)
        for (size_t slot = 0; slot < BANK_SLOTS; slot++)
            join(reach, &line->words[anode_word(slot)], 2);
    else
        join(reach, line->words + 1, strchr("rclvi", *line->words[0]) ? 2 : pins);
}

static void mark_watch(Pool *pool, Reach *reach, const char *watch) {
    char *names = pool_format(pool, "%s", watch + (strncasecmp(watch, "v(", 2) == 0 ? 2 : 0));
    for (char *name = NULL; names && (name = strsep(&names, ",) "));) {
        if (*name && index_find(&reach->nodes, text_lower(name)))
            group_of(reach, name)->is_watched = true;
        else
            reach->is_all |= *name != '\0';
    }
}

bool reach_find(Pool *pool, const Listing *listing, const char *const *watches, size_t count,
                Reach *reach, Error *error) {
    const Statement *end = listing->statements + listing->count;
    size_t words = 1;
    for (const Statement *line = listing->statements; line < end; line++)
        words += *line->words[0] == '.' ? 0 : line->count;
    reach->items = pool_array(pool, words, sizeof(Node));
    if (!pool_ok(pool, error) || !index_open(&reach->nodes, words, error))
        return false;
    for (const Statement *line = listing->statements; line < end; line++)
        if (*line->words[0] == 'v' && line->count > 2 && strcmp(line->words[2], "0") == 0)
            group_of(reach, line->words[1])->is_held = true;
    for (const Statement *line = listing->statements; line < end; line++)
        if (!strchr(".*", *line->words[0]) && line != listing->title)
            join_pins(reach, line);
    for (size_t k = 0; k < count; k++)
        mark_watch(pool, reach, watches[k]);
    return pool_ok(pool, error);
}

bool reach_includes(Reach *reach, const char *node) {
    return reach->is_all || !index_find(&reach->nodes, node) || group_of(reach, node)->is_watched;
}
