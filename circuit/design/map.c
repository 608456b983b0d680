#include "circuit/design/map.h"

#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static bool find_device(Pool *pool, Map *map, const char *name, MapDevice **device, Error *error) {
    char real[PATH_MAX];
    const char *path = path_beside(pool, map->path, name);
    if (!pool_ok(pool, error))
        return false;
    if (!realpath(path, real))
        return fail(error, "%s: cannot read it: %s", path, strerror(errno));
    MapDevice **end = &map->devices;
    while (*end && strcmp((*end)->real_path, real) != 0)
        end = &(*end)->next;
    *device = *end;
    if (*device)
        return true;
    *device = *end =
        pool_copy(pool, &(MapDevice){.path = path, .real_path = pool_format(pool, "%s", real)}, 1,
                  sizeof **end);
    return pool_ok(pool, error) && device_file_read(pool, path, &(*device)->file, error);
}

static bool read_kind(const char *name, Rule *rule, Error *error) {
    const char *names[KIND_COUNT];
    for (size_t k = 0; k < KIND_COUNT; k++)
        names[k] = KINDS[k].name;
    rule->kind = kind_find(name);
    return rule->kind || ini_unknown("kind", name, names, KIND_COUNT, error);
}

/* A plain quantity comes first, since that may have a decimal comma. */
static bool read_formula(Pool *pool, const char *text, bool may_be_factor, Formula *formula,
                         Error *error) {
    Error as_quantity;
    Measure constant = {0, 2};
    if (quantity_parse(text, AREA, "0.2 um2", &constant.value, &as_quantity)) {
        *formula = (Formula){1, pool_copy(pool, &(Term){.constant = constant}, 1, sizeof(Term))};
        return pool_ok(pool, error) && (constant.value >= 0 || fail(error, "cannot be negative"));
    }
    if (!formula_parse(pool, text, formula, error))
        return strpbrk(text, "*/+(") ? false : fail(error, "%s", as_quantity.message);
    if (formula_has_names(formula))
        return true;
    return formula_evaluate(formula, NULL, NULL, &constant, error) &&
           (constant.power == 2 || (constant.power == 0 && may_be_factor) ||
            fail(error, "%s", as_quantity.message));
}

static bool read_area(Pool *pool, const IniEntry *entry, Rule *rule, AreaKey *key, Error *error) {
    const bool is_unit = key == &rule->area_unit;
    key->entry = entry;
    if (!read_formula(pool, entry->value, !is_unit && key != &rule->default_area, &key->formula,
                      error))
        return fail_within(error, "%s ", entry->key);
    return !is_unit || (key->formula.count == 1 && key->formula.terms->constant.value > 0) ||
           fail(error, "area_unit must be a plain area above 0, such as \"1 m2\"");
}

static bool read_entry(Pool *pool, Map *map, const IniEntry *entry, Rule *rule, Error *error) {
    enum { OTHERS = 4 };
    const char *keys[OTHERS + 2 * JUNCTION_KEYS] = {"area", "default_area", "area_unit", "kind"};
    AreaKey *const areas[] = {&rule->area, &rule->default_area, &rule->area_unit};
    char sized[JUNCTION_KEYS][24];
    for (JunctionKey key = 0; key < JUNCTION_KEYS; key++) {
        snprintf(sized[key], sizeof sized[key], "%s_area", JUNCTION_NAMES[key]);
        keys[OTHERS + key] = JUNCTION_NAMES[key];
        keys[OTHERS + JUNCTION_KEYS + key] = sized[key];
        if (strcmp(entry->key, JUNCTION_NAMES[key]) == 0)
            return find_device(pool, map, entry->value, &rule->devices[key], error);
        if (strcmp(entry->key, sized[key]) == 0)
            return read_area(pool, entry, rule, &rule->areas[key], error);
    }
    for (size_t k = 0; k < COUNT_OF(areas); k++)
        if (strcmp(entry->key, keys[k]) == 0)
            return read_area(pool, entry, rule, areas[k], error);
    return strcmp(entry->key, "kind") == 0
               ? read_kind(entry->value, rule, error)
               : ini_unknown("key", entry->key, keys, COUNT_OF(keys), error);
}

static void read_pattern(const IniSection *section, Rule *rule) {
    static const char MARK[] = "instance ";
    rule->section = section;
    rule->of_instances = strncmp(section->name, MARK, strlen(MARK)) == 0;
    rule->pattern = section->name + (rule->of_instances ? strlen(MARK) : 0);
    rule->pattern += strspn(rule->pattern, " ");
}

bool map_parse(Pool *pool, const Text *text, Map *map, Error *error) {
    IniFile ini;
    if (!ini_file_parse(pool, text, &ini, error))
        return false;
    *map = (Map){text->path, ini.count, pool_array(pool, ini.count, sizeof(Rule)), NULL};
    if (!pool_ok(pool, error))
        return false;
    for (size_t k = 0; k < ini.count; k++) {
        const IniSection *section = &ini.sections[k];
        read_pattern(section, &map->rules[k]);
        for (size_t i = 0; i < section->count; i++)
            if (!read_entry(pool, map, &section->entries[i], &map->rules[k], error))
                return fail_within(error, "%s:%zu: ", text->path, section->entries[i].line);
    }
    return map->devices || fail(error,
                                "%s:1: names no device file; without --map, photodmd irradiate "
                                "prints a map to start from",
                                text->path);
}

bool map_read(Pool *pool, const char *path, Map *map, Error *error) {
    Text text;
    return text_read(pool, path, INI_LIMITS, &text, error) && map_parse(pool, &text, map, error);
}

/* A VDMOS has one junction, which its users call by several names. */
static bool stands_for(JunctionKey given, JunctionKey key) {
    return given == key || (key == BODY && (given == JUNCTION || given == DRAIN));
}

MapDevice *rule_device(const Rule *rule, JunctionKey key) {
    for (JunctionKey given = 0; !rule->devices[key] && given < JUNCTION_KEYS; given++)
        if (rule->devices[given] && stands_for(given, key))
            return rule->devices[given];
    return rule->devices[key];
}

const Kind *rule_kind(const Rule *rule, const Family *family) {
    return family->is_osdi ? rule->kind : family->kind;
}

static bool has_site(const Kind *kind, JunctionKey key) {
    for (size_t k = 0; k < kind->count; k++)
        if (stands_for(key, kind->sites[k].key))
            return true;
    return false;
}

/* Counts the junctions of the rule that the model has, and finds one that it lacks. */
static size_t count_suitable(const Rule *rule, const Family *family, const char **unsuitable) {
    const Kind *kind = rule_kind(rule, family);
    size_t suitable = 0;
    *unsuitable = NULL;
    for (JunctionKey key = 0; key < JUNCTION_KEYS; key++) {
        if (rule->devices[key] && kind && has_site(kind, key))
            suitable++;
        else if (rule->devices[key])
            *unsuitable = JUNCTION_NAMES[key];
    }
    return suitable;
}

static bool check_exact(const Map *map, const Rule *rule, const Family *family, Error *error) {
    const char *unsuitable = NULL;
    count_suitable(rule, family, &unsuitable);
    if (!family->is_osdi && rule->kind && family->kind &&
        !strstr(family->kind->name, rule->kind->name))
        return fail(error, "%s:%zu: %s is of type %s, and kind is only for OSDI models", map->path,
                    ini_section_find(rule->section, "kind")->line, family->name, family->type);
    if (!unsuitable || (!family->is_osdi && !family->kind))
        return true;
    if (family->is_osdi && !rule->kind)
        return fail(
            error,
            "%s:%zu: %s is an OSDI model, so its section needs a kind, such as \"kind = nmos\"",
            map->path, rule->section->line, family->name);
    return fail(error, "%s:%zu: %s is a model of kind %s, which has no %s junction", map->path,
                ini_section_find(rule->section, unsuitable)->line, family->name,
                rule_kind(rule, family)->name, unsuitable);
}

bool map_rule_for(Map *map, const Family *family, Rule **rule, Error *error) {
    *rule = NULL;
    for (Rule *candidate = map->rules; candidate < map->rules + map->count; candidate++) {
        const char *pattern = candidate->pattern;
        const char *unsuitable = NULL;
        if (candidate->of_instances)
            continue;
        if (strcmp(pattern, family->name) == 0) {
            *rule = candidate;
            candidate->used = true;
            return check_exact(map, candidate, family, error);
        }
        if (!*rule &&
            (fnmatch(pattern, family->name, 0) == 0 || fnmatch(pattern, family->bin, 0) == 0) &&
            count_suitable(candidate, family, &unsuitable) > 0)
            *rule = candidate;
    }
    if (*rule)
        (*rule)->used = true;
    return true;
}

/* A pattern that fits a subcircuit's instance fits all that is inside it. */
static bool fits_instance(const char *pattern, const Element *element) {
    char inside[64];
    snprintf(inside, sizeof inside, "%s.*", pattern);
    return fnmatch(pattern, element_path(element), 0) == 0 ||
           fnmatch(pattern, element_name(element), 0) == 0 ||
           fnmatch(inside, element_path(element), 0) == 0;
}

static void override_area(AreaKey *key, const AreaKey *with) {
    if (with->entry)
        *key = *with;
}

static void override(Rule *rule, const Rule *with) {
    rule->kind = with->kind ? with->kind : rule->kind;
    rule->section = rule->section ? rule->section : with->section;
    override_area(&rule->area, &with->area);
    override_area(&rule->default_area, &with->default_area);
    override_area(&rule->area_unit, &with->area_unit);
    for (JunctionKey key = 0; key < JUNCTION_KEYS; key++) {
        rule->devices[key] = with->devices[key] ? with->devices[key] : rule->devices[key];
        override_area(&rule->areas[key], &with->area);
        override_area(&rule->areas[key], &with->areas[key]);
    }
}

Rule map_rule_of(Map *map, const Rule *of_family, const Element *element) {
    Rule rule = of_family ? *of_family : (Rule){0};
    for (size_t k = map->count; k-- > 0;) {
        Rule *candidate = &map->rules[k];
        if (!candidate->of_instances || !fits_instance(candidate->pattern, element))
            continue;
        candidate->used = true;
        override(&rule, candidate);
    }
    return rule;
}
