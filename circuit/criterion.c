#include "circuit/criterion.h"

#include <math.h>

static const double RECOVERED = 0.1;

typedef struct {
    bool fails;
    double reach;
} Excursion;

static Excursion excursion_of(const Criterion *criterion, double value, double dark) {
    double reach = fmax(0, fabs(value - dark) / criterion->deviation);
    reach = fmax(reach, (value - dark) / fabs(criterion->above - dark));
    reach = fmax(reach, (dark - value) / fabs(dark - criterion->below));
    return (Excursion){fabs(value - dark) > criterion->deviation || value > criterion->above ||
                           value < criterion->below,
                       reach};
}

static Excursion excursion_at(const Criterion *criterion, const Curve *waveform, const Curve *dark,
                              double time) {
    return excursion_of(criterion, curve_at(waveform, time), curve_at(dark, time));
}

/* The two runs have their own time points, and either may hold the extreme. */
static Excursion largest_excursion(const Criterion *criterion, const Curve *waveform,
                                   const Curve *dark) {
    const Curve *const grids[] = {waveform, dark};
    Excursion largest = {false, 0};
    for (size_t k = 0; k < COUNT_OF(grids); k++) {
        for (size_t i = 0; i < grids[k]->count; i++) {
            if (grids[k]->x[i] < criterion->start)
                continue;
            Excursion here = excursion_at(criterion, waveform, dark, grids[k]->x[i]);
            largest = (Excursion){largest.fails || here.fails, fmax(largest.reach, here.reach)};
        }
    }
    return largest;
}

Judgement criterion_judge(const Criterion *criterion, const Curve *waveforms, const Curve *dark,
                          size_t count) {
    const double end = waveforms->x[waveforms->count - 1];
    Judgement judgement = {0};
    double nearest = -1;
    for (size_t k = 0; k < count; k++) {
        const Excursion largest = largest_excursion(criterion, &waveforms[k], &dark[k]);
        const Excursion last = excursion_at(criterion, &waveforms[k], &dark[k], end);
        const Excursion judged = criterion->only_final ? last : largest;
        judgement.fails |= judged.fails;
        judgement.reach = fmax(judgement.reach, largest.reach);
        if (judged.reach <= nearest)
            continue;
        nearest = judged.reach;
        judgement.culprit = k;

        /* The verdict rests on the last point, and that moves by 1% in the last tenth of the run.
         */
        const double earlier =
            excursion_at(criterion, &waveforms[k], &dark[k], end - (end - criterion->start) / 10)
                .reach;
        judgement.unsettled =
            last.reach >= judged.reach && fabs(last.reach - earlier) > 0.01 * last.reach;
    }
    return judgement;
}

double recovery_time(const Curve *waveform, const Curve *dark, double pulse_end) {
    double largest = 0;
    for (size_t i = 0; i < waveform->count; i++)
        largest = fmax(largest, fabs(waveform->y[i] - curve_at(dark, waveform->x[i])));
    double later = 0; /* the excess over the band, at the point after this one */
    for (size_t i = waveform->count; i-- > 0;) {
        const double excess =
            fabs(waveform->y[i] - curve_at(dark, waveform->x[i])) - RECOVERED * largest;
        if (excess > 0 && i + 1 == waveform->count)
            return INFINITY;
        if (excess > 0)
            return fmax(0, waveform->x[i] - pulse_end +
                               (waveform->x[i + 1] - waveform->x[i]) * excess / (excess - later));
        later = excess;
    }
    return 0;
}
