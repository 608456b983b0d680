#include "plugin/model/junction.h"

#include "plugin/model/depletion.h"

/* A lifetime typed as the printed end of its range is inside it. */
static const double RANGE_ROUNDING = 1e-3;

bool junction_model_setup(JunctionModel *model, char fault[FAULT_SIZE]) {
    gate_leave(&model->common_gate, -1, 0);
    return dynamics_setup(&model->dynamics, &model->card, fault);
}

static bool setup_multiplier(Setting *setting, const char *name, char *fault) {
    if (!setting->given)
        setting->value = 1;
    if (isfinite(setting->value) && setting->value >= 0)
        return true;
    return fault_set(fault, "%s=%g must be finite and not negative", name, setting->value);
}

void junction_unshare(Junction *junction, const JunctionModel *model) {
    if (junction->shares)
        junction->own = model->common;
    junction->shares = false;
}

/* A change of lifetime moves every pole by the change in -1/lifetime. */
static bool setup_lifetime(Junction *junction, const JunctionModel *model, Side side, char *fault) {
    const CardRegion *region = &model->card.regions[side];
    Setting *lifetime = &junction->lifetime[side];
    char letter = side_letter(side);
    double shift = 0;
    if (!lifetime->given) {
        lifetime->value = region->lifetime.value;
    } else if (!region->lifetime.given) {
        return fault_set(fault, "%c_lifetime is set, but the card has no %c region", letter,
                         letter);
    } else {
        double shortest = region->shortest_lifetime.value;
        double longest = region->longest_lifetime.value;
        if (!(lifetime->value >= shortest * (1 - RANGE_ROUNDING) &&
              lifetime->value <= longest * (1 + RANGE_ROUNDING)))
            return fault_set(fault,
                             "%c_lifetime=%g is outside the range that the card serves "
                             "accurately, %.4g to %.4g s; train a card at that lifetime",
                             letter, lifetime->value, shortest, longest);
        shift = 1 / region->lifetime.value - 1 / fmin(lifetime->value, longest);
    }
    if (shift != 0)
        junction_unshare(junction, model);
    carriers_reshift(&junction->own, &model->dynamics, side, shift);
    return true;
}

bool junction_setup(Junction *junction, const JunctionModel *model, char fault[FAULT_SIZE]) {
    if (!setup_multiplier(&junction->area, "area", fault) ||
        !setup_multiplier(&junction->multiplicity, "m", fault))
        return false;
    junction->scale = junction->area.value * junction->multiplicity.value;
    return setup_lifetime(junction, model, SIDE_N, fault) &&
           setup_lifetime(junction, model, SIDE_P, fault);
}

static bool may_share(const Junction *junction, JunctionModel *model, uint32_t dose_node) {
    if (junction->own.shift[SIDE_N] != 0 || junction->own.shift[SIDE_P] != 0)
        return false;
    uint32_t claimed = 0;
    return atomic_compare_exchange_strong(&model->common_node, &claimed, dose_node + 1) ||
           claimed == dose_node + 1;
}

static const CarrierPoint *evaluate_carriers(Junction *junction, JunctionModel *model, Bias bias) {
    if (bias.time == 0) {
        junction->shares = may_share(junction, model, bias.dose_node);
        junction->operating_point = bias;
        junction->has_operating_point = true;
    }
    if (!junction->shares) {
        carriers_evaluate(&junction->own, &model->dynamics, bias.time, bias.dose);
        return carriers_now(&junction->own);
    }
    if (gate_enter(&model->common_gate, bias.time, bias.dose)) {
        carriers_evaluate(&model->common, &model->dynamics, bias.time, bias.dose);
        gate_leave(&model->common_gate, bias.time, bias.dose);
    }
    return carriers_now(&model->common);
}

void junction_evaluate(Junction *junction, JunctionModel *model, Bias bias) {
    const CarrierPoint *delayed = evaluate_carriers(junction, model, bias);
    const Card *card = &model->card;
    Depletion width = {1, 0};
    if (card->built_in_voltage.value > 0)
        width = depletion_at(bias.voltage, card->built_in_voltage.value, card->grading.value);
    const double prompt = junction->scale * card->prompt.value;

    junction->prompt_current = prompt * width.ratio * bias.dose;
    junction->delayed_current = junction->scale * delayed->current;
    junction->current = junction->prompt_current + junction->delayed_current;
    junction->by_voltage = prompt * width.slope * bias.dose;
    junction->by_dose = prompt * width.ratio + junction->scale * delayed->by_dose;
    junction->longest_step = delayed->longest_step;
}

static const Carriers *carriers_of(const Junction *junction, const JunctionModel *model) {
    return junction->shares ? &model->common : &junction->own;
}

bool junction_is_steady(const Junction *junction, const JunctionModel *model) {
    return junction->has_operating_point && carriers_now(carriers_of(junction, model))->time == 0;
}

double complex junction_dynamic_gain(const Junction *junction, const JunctionModel *model,
                                     double omega) {
    const Carriers *carriers = carriers_of(junction, model);
    double complex gain = -carriers_now(carriers)->by_dose;
    for (Side side = 0; side < SIDES; side++)
        gain += transfer_at(&model->dynamics.delayed[side], omega * I - carriers->shift[side]);
    return junction->scale * gain;
}

double junction_shot_noise(const Junction *junction) {
    return 2 * ELEMENTARY_CHARGE * fabs(junction->current);
}
