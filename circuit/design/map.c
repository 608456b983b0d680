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

static bool read_entry(Pool *pool, Map *map, const IniEntry *entry, Rule *rule, Error *error) {
    const char *keys[JUNCTION_KEYS + 2] = {[JUNCTION_KEYS] = "kind", "default_area"};
    for (JunctionKey key = 0; key < JUNCTION_KEYS; key++) {
        keys[key] = JUNCTION_NAMES[key];
        if (strcmp(entry->key, keys[key]) == 0)
            return find_device(pool, map, entry->value, &rule->devices[key], error);
    }
    if (strcmp(entry->key, "kind") == 0)
        return read_kind(entry->value, rule, error);
    if (strcmp(entry->key, "default_area") != 0)
        return ini_unknown("key", entry->key, keys, COUNT_OF(keys), error);
    if (!quantity_parse(entry->value, AREA, "0.2 um2", &rule->default_area, error))
        return fail_within(error, "default_area ");
    return rule->default_area >= 0 || fail(error, "default_area cannot be negative");
}

bool map_parse(Pool *pool, const Text *text, Map *map, Error *error) {
    IniFile ini;
    if (!ini_file_parse(pool, text, &ini, error))
        return false;
    *map = (Map){text->path, ini.count, pool_array(pool, ini.count, sizeof(Rule)), NULL};
    if (!pool_ok(pool, error))
        return false;
    for (size_t k = 0; k < ini.count; k++) {
        const IniSection *section = map->rules[k].section = &ini.sections[k];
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

static bool has_site(const Kind *kind, JunctionKey key) {
    for (size_t k = 0; k < kind->count; k++)
        if (kind->sites[k].key == key)
            return true;
    return false;
}

/* Counts the junctions of the rule that the model has, and finds one that it lacks. */
static size_t count_suitable(const Rule *rule, const Family *family, const char **unsuitable) {
    const Kind *kind = family->is_osdi ? rule->kind : family->kind;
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
                (family->is_osdi ? rule->kind : family->kind)->name, unsuitable);
}

bool map_rule_for(Map *map, const Family *family, Rule **rule, Error *error) {
    *rule = NULL;
    for (Rule *candidate = map->rules; candidate < map->rules + map->count; candidate++) {
        const char *pattern = candidate->section->name;
        const char *unsuitable = NULL;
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

static bool lacks_areas(const Inventory *inventory, size_t family, const Kind *kind) {
    for (size_t i = 0; i < inventory->element_count; i++)
        for (size_t k = 0; inventory->elements[i].family == family && k < kind->count; k++)
            if (kind->sites[k].areas &&
                site_given_area(&kind->sites[k], inventory->elements[i].statement) == 0)
                return true;
    return false;
}

static void write_section(FILE *stream, const Inventory *inventory, size_t index) {
    const Family *family = &inventory->families[index];
    const Kind *kind = family->kind;
    bool repeated = false;
    for (size_t k = 0; k < index; k++)
        repeated |= strcmp(inventory->families[k].name, family->name) == 0;
    fprintf(stream, "\n%s[%s]  ; %s, %zu instance%s\n", kind && !repeated ? "" : "; ", family->name,
            family->type, family->instances, family->instances == 1 ? "" : "s");
    if (family->is_osdi)
        fputs("; kind = nmos  ; an OSDI model does not tell: diode, npn, pnp, nmos, pmos, njf or "
              "pjf\n"
              "; drain = cmos_drain.ini\n; source = cmos_drain.ini\n",
              stream);
    else if (!kind || repeated)
        fprintf(stream, "; %s, so add its junctions by hand\n",
                family->lacks_bulk ? "its fourth pin is no bulk"
                                   : "the map cannot reach this model");
    if (!kind || repeated)
        return;
    for (const Site *site = kind->sites; site < kind->sites + kind->count; site++)
        if (site == kind->sites || site->key != site[-1].key)
            fprintf(stream, "%s%s = %s.ini\n", site->example ? "" : "; ", JUNCTION_NAMES[site->key],
                    site->example ? site->example : site->name);
    if (lacks_areas(inventory, index, kind))
        fputs("; default_area = 1 um2  ; some instances give no AD or AS\n", stream);
}

void map_write_starter(FILE *stream, const Inventory *inventory) {
    fputs("; A map for photodmd irradiate. Each key names the device file of one junction,\n"
          "; relative to this map. Those below are illustrative: copy them from photodmd's\n"
          "; models folder, or better, write your own.\n",
          stream);
    for (size_t k = 0; k < inventory->family_count; k++)
        if (strcmp(inventory->families[k].type, "photodmd") != 0)
            write_section(stream, inventory, k);
}
