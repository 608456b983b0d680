#include "circuit/design/diffusion.h"

#include <math.h>

static double model_value(const Element *element, const char *name, double fallback) {
    return statement_value(element->model, name, fallback);
}

static bool has_level(const Element *element, double one, double other) {
    const double level = model_value(element, "level", 1);
    return *element_name(element) == 'm' && (level == one || level == other);
}

double diffusion_width(const Inventory *inventory, const Element *element) {
    const double width = element_value(element, "w", NAN) * element_scale(inventory, element);
    return isnan(width) && *element_name(element) == 'm' ? inventory->options.defw : width;
}

/* BSIM3's area calculation method: 2 or 3 if it uses hdif, and otherwise 0. */
static int area_method(const Element *element) {
    const double method = has_level(element, 8, 49) ? model_value(element, "acm", 0) : 0;
    if (method == 2 || (method == 12 && model_value(element, "calcacm", 0) == 1))
        return 2;
    return method == 3 || method == 13 ? 3 : 0;
}

double diffusion_shrink(const Element *element) {
    return area_method(element) ? pow(model_value(element, "wmlt", 1), 2) : 1;
}

/* A diffusion is 2 hdif long, or half that where `geo` says that it is shared. */
static double bsim3_area(const Element *element, double width, bool drain) {
    const double shrink = model_value(element, "wmlt", 1);
    const double geo = element_value(element, "geo", 0);
    const bool shared = area_method(element) == 3 && (geo == 3 || geo == (drain ? 1 : 2));
    return (shared ? 1 : 2) * model_value(element, "hdif", 0) * shrink *
           (width * shrink + model_value(element, "xw", 0));
}

/* Each finger has a side on the drain and one on the source. A side between two fingers is shared,
 * and `geomod` says whether one at the end of the row is isolated, shared or merged. */
static double bsim4_area(const Element *element, double width, bool drain) {
    static const char DRAIN_ENDS[] = "isismmismii";
    static const char SOURCE_ENDS[] = "iissismmmii";
    const double fingers = fmax(1, element_value(element, "nf", 1));
    const int geo = (int)fmax(0, fmin(10, element_value(element, "geomod", 0)));
    const double to_contact = model_value(element, "dmcg", 0);
    const double shared = to_contact - model_value(element, "dmcgt", 0);
    const char end_kind = (drain ? DRAIN_ENDS : SOURCE_ENDS)[geo];
    double end = shared;
    if (end_kind == 'i')
        end += model_value(element, "dmci", to_contact);
    else if (end_kind == 'm')
        end += model_value(element, "dmdg", 0) - to_contact;

    double ends = 1;
    if (geo >= 9)
        ends = drain == (geo == 10);
    else if (fmod(floor(fingers), 2) == 0)
        ends = drain == (element_value(element, "min", 0) == 1) ? 2 : 0;
    const double narrowing =
        model_value(element, "dwj", model_value(element, "dwc", model_value(element, "wint", 0)));
    const double finger = width / fingers + model_value(element, "xw", 0) - 2 * narrowing;
    return finger * (ends * end + (fingers - ends) * shared);
}

double diffusion_derived_area(const Inventory *inventory, const Element *element, bool drain) {
    const double width = diffusion_width(inventory, element);
    if (area_method(element))
        return bsim3_area(element, width, drain);
    if (has_level(element, 14, 54))
        return bsim4_area(element, width, drain);
    return 0;
}
