/* An OSDI device with the pins and parameters of a design kit's transistor, which does nothing. */
#include "plugin/osdi/abi.h"

enum { PINS = 4, PARAMETER_COUNT = 4 };

typedef struct {
    uint32_t nodes[PINS];
    double parameters[PARAMETER_COUNT];
} Instance;

static void *access_parameter(void *instance, void *model, uint32_t id, uint32_t flags) {
    return &((Instance *)instance)->parameters[id];
}

#define PARAMETER(name)                                                                            \
    { (const char *const[]){name}, 0, name, "", OSDI_OF_INSTANCE, 0 }

static const OsdiParameter PARAMETERS[] = {PARAMETER("$mfactor"), PARAMETER("mult"),
                                           PARAMETER("ad"), PARAMETER("absource")};
static const OsdiNode NODES[] = {{"d"}, {"g"}, {"s"}, {"b"}};

/* Enough to be listed, which is all that photodmd irradiate does with it. */
const uint32_t OSDI_VERSION_MAJOR = 0;
const uint32_t OSDI_VERSION_MINOR = 3;
const uint32_t OSDI_NUM_DESCRIPTORS = 1;
const OsdiDescriptor OSDI_DESCRIPTORS[] = {{
    .name = "kitfet",
    .node_count = PINS,
    .terminal_count = PINS,
    .nodes = NODES,
    .parameter_count = PARAMETER_COUNT,
    .instance_parameter_count = PARAMETER_COUNT,
    .parameters = PARAMETERS,
    .instance_size = sizeof(Instance),
    .model_size = 16,
    .access = access_parameter,
}};
