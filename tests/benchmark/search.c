/* threshold, against the first release on the same cases. Both get one core, so times are the
 * processor's. */
#include "tests/benchmark/measure.h"

static const char *const CASES[][3] = {
    {"a loaded diode", "biased_diode", "--width 20ns,200ns,1us --watch 'v(out)' --deviation 1"},
    {"a bipolar stage", "bipolar_stage", "--width 20ns,200ns,1us --watch 'v(c)' --deviation 2"},
    {"an inverter", "inverter_upset", "--width 2ns,10ns,30ns --watch 'v(out)' --below 0.9"},
    {"a memory cell", "sram_cell", "--width 2ns,10ns,30ns --watch 'v(q)' --below 0.9 --final"},
};

/* The netlist's circuit 50 times over, so that its runs outweigh the start of a process. */
static void write_array(const char *name) {
    succeeds(fmt("awk '/^[.]include/ { sub(/[.][.]/, \"old\"); print; next } NR == 1 || "
                 "/^[.](model|tran)|^Vdose/ { print; next } "
                 "/^[A-Za-z]/ { print; body = body $0 \"\\n\" } END { printf \".global "
                 "dose\\n.subckt copy\\n%%s.ends\\n\", body; "
                 "for (k = 0; k < 50; k++) print \"X\" k \" copy\" }' old/netlists/%s.cir > d.cir",
                 name));
}

START_TEST(against_the_first_release) {
    succeeds("mkdir old && git -C \"$SOURCE\" archive 2d190e4 | tar -x -C old && "
             "meson setup old/build old -Dtests=disabled && ninja -C old/build photodmd "
             "plugin/photodmd.osdi");
    for (size_t k = 0; k < COUNT_OF(CASES); k++) {
        const char *search = fmt("photodmd threshold d.cir --source Vdose %s", CASES[k][2]);
        Contender runs[] = {{fmt("taskset -c 0 old/build/%s", search)},
                            {fmt("taskset -c 0 %s", search)}};
        write_array(CASES[k][1]);
        measure(runs, COUNT_OF(runs), 3);
        report(fmt("%s: time over the first release's", CASES[k][0]),
               runs[1].seconds / runs[0].seconds, 0.5);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, against_the_first_release);
}
