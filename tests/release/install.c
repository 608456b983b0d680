/* Installs from an archive and from a clone, removes the sources, and uses what is left. */
#include "tests/support/harness.h"

#include <stdlib.h>

static const char *const GET_SOURCES[] = {
    "meson setup -Dtests=disabled origin/build origin && meson dist -C origin/build --no-tests "
    "--formats gztar && "
    "mkdir checkout && tar -xf origin/build/meson-dist/photodmd-*.tar.gz -C checkout "
    "--strip-components=1",
    "git clone -q \"file://$PWD/origin\" checkout",
};
static const char *const PREFIXES[] = {"My Tools", "prefix"};

#define CIRCUIT ".include diode.lib\nVk k 0 5\nN1 0 k dose paper_diode\nVdose dose 0 1\n.op\n"

static void check_current(const char *command) {
    assert_close(number_after(succeeds(command), "vk#branch"), -8.052006e-3, 1e-4); /* as printed */
}

/* The ways in which docs/netlist-device.md loads the plugin. */
static void check_loading(const char *plugin, const char *loader) {
    write_file("a.cir", fmt("t\n.include \"%s\"\n" CIRCUIT, loader));
    check_current("ngspice -b a.cir");
    check_current("mkdir elsewhere && cd elsewhere && ngspice -b ../a.cir");
    write_file("a.cir", fmt("t\n" CIRCUIT ".control\npre_osdi '%s'\n.endc\n", plugin));
    check_current("ngspice -b a.cir");
    write_file("a.cir", "t\n" CIRCUIT ".control\npre_osdi photodmd.osdi\n.endc\n");
    check_current("NGSPICE_OSDI_DIR=$(dirname \"$(photodmd plugin-path)\") ngspice -b a.cir");

    write_file("a.cir", "t\n" CIRCUIT);
    write_file("embed.c",
               fmt("#include <stdbool.h>\n#include <stdio.h>\n#include <ngspice/sharedspice.h>\n"
                   "static int say(char *line, int id, void *user) { return puts(line); }\n"
                   "int main(void) { ngSpice_Init(say, 0, 0, 0, 0, 0, 0); ngSpice_Command(\"osdi "
                   "'%s'\");\n"
                   "ngSpice_Command(\"source a.cir\"); ngSpice_Command(\"op\");\n"
                   "return ngSpice_Command(\"print vk#branch\"); }\n",
                   plugin));
    check_current("cc embed.c -lngspice -o embed && ./embed");
    write_file(".spiceinit", fmt("osdi '%s'\nset num_threads=1\n", plugin));
    check_current("ngspice -b a.cir");
}

static void check_kit(void) {
    write_file("kit.cir", "t\n.model pfet_03v3 pmos\nM1 y a vdd vdd pfet_03v3 w=1u l=1u\n");
    assert_contains(succeeds("photodmd irradiate kit.cir --map gf180mcu -o kit.inc"),
                    "share/photodmd/kits/gf180mcu/map.ini");
    assert_contains(read_file("kit.inc"), "Nrad.m1.well 0 vdd dose");
}

START_TEST(an_installation_stands_alone) {
    const char *prefix = fmt("%s/%s", getenv("HOME"), PREFIXES[_i]);
    copy_sources("origin");
    succeeds("cd origin && git init -q && git add -A && git -c user.name=test -c "
             "user.email=test@localhost commit -qm sources");
    succeeds(GET_SOURCES[_i]);
    succeeds(fmt("cd checkout && meson setup -Dtests=disabled --prefix '%s' build && meson install "
                 "-C build && cd .. && "
                 "rm -rf checkout origin",
                 prefix));
    setenv("PREFIX", prefix, true);
    setenv("PATH", fmt("%s/bin:%s", prefix, succeeds("printf %s \"${PATH#*:}\"")), true);
    unsetenv("NGSPICE_OSDI_DIR");

    const char *plugin = succeeds("photodmd plugin-path | tr -d '\\n'");
    assert_contains(plugin, PREFIXES[_i]);
    succeeds("photodmd doctor && photodmd train \"$PREFIX/share/photodmd/models/paper_diode.ini\" "
             "-o diode.lib && "
             "photodmd run \"$PREFIX/share/photodmd/netlists/sram_cell.cir\" && "
             "photodmd init new && ngspice -b new/my_diode.cir && test -f "
             "\"$PREFIX/share/bash-completion/completions/photodmd\"");
    assert_contains(read_file(fmt("%s/share/man/man1/photodmd.1", prefix)), "deviation");
    check_kit();
    check_loading(plugin, succeeds("photodmd plugin-path --include | tr -d '\\n'"));
}
END_TEST

void add_tests(TCase *tests) {
    add_each(tests, an_installation_stands_alone, GET_SOURCES);
}
