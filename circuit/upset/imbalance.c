#include "circuit/upset/imbalance.h"

#include "base/index.h"
#include "circuit/ngspice/parameter.h"
#include "plugin/model/bank.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FROM = 1, TO = 2, GAIN = 5 }; /* words of a line */

static const double LEAN = 0.005;
static const double ALIKE = 0.05; /* nets whose junctions differ by more are not balanced */

typedef struct LeaningNet {
    const char *name;
    bool held;       /* or out of the watches' reach */
    double down, up; /* the sizes of the junctions that pull it each way */
    double voltage;
    bool high;
    size_t rank; /* among its likes */
} Net;

typedef struct LeaningPart {
    const char *name;
    Net *cathode, *anode;
    char parameter[8];
    double drawn;  /* the gain of a G source, or an area; NAN until that has been asked for */
    double size;   /* what the change is a fraction of */
    double change; /* the fraction in force */
} Part;

typedef struct {
    Imbalance *imbalance;
    Index *nets, *cards;
    double prompt; /* of the subcircuit model being read */
} Reader;

static Net *net_named(Reader *reader, const char *name) {
    Net *net = index_find(reader->nets, name);
    if (!net) {
        net = &reader->imbalance->nets[reader->imbalance->net_count++];
        *net = (Net){name, .held = strcmp(name, "0") == 0};
        index_add(reader->nets, name, net);
    }
    return net;
}

/* Whether the element's name within its subcircuit starts so. */
static bool is_called(const Statement *line, const char *start) {
    const char *dot = strrchr(line->words[0], '.');
    return dot && *line->words[0] == *start && strncmp(dot + 1, start, strlen(start)) == 0;
}

/* The B source's expression starts with the area times the prompt current. */
static double prompt_of(const Statement *line) {
    double product = 1;
    int factors = 0;
    for (size_t k = TO + 1; k < line->count; k++) {
        for (char *at = line->words[k]; (at = strpbrk(at, "0123456789"));) {
            product *= strtod(at, &at);
            if (++factors == 2)
                return product;
        }
    }
    return 0;
}

static void add_part(Reader *reader, Part part, double size) {
    Imbalance *imbalance = reader->imbalance;
    if (!instance_is_quotable(part.name)) {
        imbalance->skipped = part.name;
        return;
    }
    part.cathode->down += size;
    part.anode->up += size;
    imbalance->parts[imbalance->part_count++] = part;
}

static void read_junctions(Reader *reader, const Statement *line, double copies) {
    const Statement *card = index_find(reader->cards, statement_model_name(line));
    const bool is_bank = card && strcmp(card->words[2], BANK_TYPE) == 0;
    for (size_t slot = 0; card && slot < (is_bank ? BANK_SLOTS : 1); slot++) {
        const size_t anode = anode_word(slot);
        Part part = {line->words[0], .drawn = NAN, .parameter = "area"};
        if (is_bank)
            snprintf(part.parameter, sizeof part.parameter, "area%d", (int)slot % BANK_SLOTS + 1);
        const double area = statement_value(line, part.parameter, is_bank ? 0 : 1);
        if (anode + 1 >= line->count || (is_bank && area == 0))
            continue;
        part.anode = net_named(reader, line->words[anode]);
        part.cathode = net_named(reader, line->words[anode + 1]);
        add_part(reader, part, copies * area);
    }
}

/* In a subcircuit model, a B source cannot be altered, so the G source after it, which follows the
 * dose directly too, takes its share of the change. */
static void read_line(Reader *reader, const Statement *line) {
    const char *name = line->words[0];
    if (line->count <= TO || !strchr("vnbg", *name))
        return;
    Net *from = net_named(reader, line->words[FROM]);
    Net *to = net_named(reader, line->words[TO]);
    const double copies = statement_value(line, "m", 1);
    if (*name == 'v') {
        from->held |= strcmp(to->name, "0") == 0;
        to->held |= strcmp(from->name, "0") == 0;
    } else if (*name == 'n') {
        read_junctions(reader, line, copies);
    } else if (is_called(line, "bprompt")) {
        reader->prompt = prompt_of(line);
    } else if (is_called(line, "gout_") && line->count > GAIN) {
        const double gain = spice_number(line->words[GAIN]);
        const double size = gain + reader->prompt;
        add_part(reader, (Part){name, from, to, "gain", gain, size}, copies * fabs(size));
        reader->prompt = 0;
    }
}

static bool is_free(const Net *net) {
    return !net->held && net->down + net->up > 0;
}

bool imbalance_read(Pool *pool, const Listing *listing, Reach *reach, Imbalance *imbalance,
                    Error *error) {
    SCRATCH_INDEX nets = {0};
    SCRATCH_INDEX cards = {0};
    Reader reader = {imbalance, &nets, &cards};
    size_t room = listing->count;
    for (size_t k = 0; k < listing->count; k++)
        room += *listing->statements[k].words[0] == 'n' ? listing->statements[k].count / 2 : 0;
    imbalance->nets = pool_array(pool, 2 * room, sizeof(Net));
    imbalance->parts = pool_array(pool, room, sizeof(Part));
    if (!pool_ok(pool, error) || !index_open(&nets, 2 * room, error) ||
        !index_open(&cards, listing->count, error))
        return false;
    for (Statement *line = listing->statements; line < listing->statements + listing->count; line++)
        if (statement_is_card(line))
            index_add(&cards, line->words[1], line);
    for (size_t k = 0; k < listing->count; k++)
        read_line(&reader, &listing->statements[k]);
    for (size_t k = 0; k < imbalance->net_count; k++) {
        imbalance->nets[k].held |= !reach_includes(reach, imbalance->nets[k].name);
        imbalance->free_nets += is_free(&imbalance->nets[k]);
    }
    return true;
}

static bool near(double a, double b) {
    return fabs(a - b) <= ALIKE * fmax(a, b);
}

/* A net is high if it is above the middle of the range of all free nets. */
static void find_levels(Imbalance *imbalance, const Analysis *dark) {
    Net *const end = imbalance->nets + imbalance->net_count;
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (Net *net = imbalance->nets; net < end; net++) {
        const size_t vector = is_free(net) ? analysis_find(dark, net->name) : dark->count;
        if (vector == dark->count || dark->points == 0)
            continue;
        net->voltage = creal(dark->values[dark->points - 1][vector]);
        lowest = fmin(lowest, net->voltage);
        highest = fmax(highest, net->voltage);
    }
    for (Net *net = imbalance->nets; net < end; net++)
        net->high = net->voltage > (lowest + highest) / 2;
}

bool imbalance_plan(Imbalance *imbalance, const Analysis *dark, Error *error) {
    SCRATCH_POOL scratch = {0};
    Net *kinds = pool_array(&scratch, imbalance->net_count, sizeof *kinds); /* rank counts them */
    size_t count = 0;
    if (!pool_ok(&scratch, error))
        return false;
    find_levels(imbalance, dark);
    imbalance->patterns = 1;
    for (Net *net = imbalance->nets; net < imbalance->nets + imbalance->net_count; net++) {
        if (!is_free(net))
            continue;
        Net *kind = kinds;
        while (kind < kinds + count &&
               !(kind->high == net->high && near(kind->down, net->down) && near(kind->up, net->up)))
            kind++;
        if (kind == kinds + count)
            kinds[count++] = (Net){.down = net->down, .up = net->up, .high = net->high};
        net->rank = kind->rank++;
        if (net->rank >> (imbalance->patterns - 1))
            imbalance->patterns++;
    }
    return true;
}

/* 1 for down, and -1 for up. */
static int lean_of(const Net *net, int pattern) {
    if (pattern == 0 || !is_free(net))
        return 0;
    const bool down = abs(pattern) == 1 ? net->high : (net->rank >> (abs(pattern) - 2)) & 1;
    return down == (pattern > 0) ? 1 : -1;
}

/* The area in force need not be the one on the line. */
static bool ask_area(Part *part, Session *session, Error *error) {
    part->drawn = question_ask(session, (Question){part->name, .name = part->parameter});
    part->size = part->drawn;
    return !isnan(part->drawn) || fail(error, "ngspice does not tell the area of %s", part->name);
}

bool imbalance_apply(Imbalance *imbalance, Session *session, int pattern, Error *error) {
    for (Part *part = imbalance->parts; part < imbalance->parts + imbalance->part_count; part++) {
        const int lean = lean_of(part->cathode, pattern) - lean_of(part->anode, pattern);
        const double change = lean == 0 ? 0 : copysign(LEAN, lean);
        if (change == part->change)
            continue;
        if ((isnan(part->drawn) && !ask_area(part, session, error)) ||
            !session_command(session, error, "alter '%s' %s = %.17g", part->name, part->parameter,
                             part->drawn + change * part->size))
            return false;
        part->change = change;
    }
    return true;
}
