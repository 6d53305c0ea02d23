// Helpers that tell what stands still.
#include "emit/helper_code.h"

const HelperCode sleep_helpers[HELPER_COUNT] = {
    [HELPER_WATCH] =
        {"$_watch", 0,
         "/* A value's marks are what it was when last seen, and its peak. Returns whether any value has\n"
         "   moved by more than that part of its peak, and ends the calm of those lanes if it is given. */\n"
         "static NOINLINE int $_watch(const @ *values, int count, @ *marks, @ part, uint32_t *calm) {\n"
         "    int has_moved = 0;\n"
         "    for (int k = 0; k < count; k++, marks += 2) {\n"
         "        if (fabs`(values[k]) > marks[1]) marks[1] = fabs`(values[k]);\n"
         "        if (!(fabs`(values[k] - marks[0]) <= part * marks[1])) {\n"
         "            has_moved = 1;\n"
         "            if (calm) calm[k] = 0;\n"
         "        }\n"
         "        marks[0] = values[k];\n"
         "    }\n"
         "    return has_moved;\n"
         "}\n"},
    [HELPER_STAYS] = {"$_stays", 0,
                      "static int $_stays(const @ *values, int count, const @ *marks, @ part) {\n"
                      "    const @ seen = marks[0], reach = part * marks[1];\n"
                      "    int stays = 1;\n"
                      "    for (int k = 0; k < count; k++) stays &= fabs`(values[k] - seen) <= reach;\n"
                      "    return stays;\n"
                      "}\n"},
    [HELPER_WATCH_RING] = {"$_watch_ring", HELPER_BIT(HELPER_WATCH) | HELPER_BIT(HELPER_STAYS),
                           "/* Watches the newest frame, and all the others too if sleep is due. */\n"
                           "static NOINLINE int $_watch_ring(const @ *ring, int mask, uint32_t newest,\n"
                           "        @ *marks, @ part, int is_due) {\n"
                           "    return $_watch(ring + (newest & mask), 1, marks, part, 0) ||\n"
                           "           (is_due && !$_stays(ring, mask + 1, marks, part));\n"
                           "}\n"},
    [HELPER_AT_REST] = {"$_at_rest", 0,
                        "/* What has died away is held at 0, so that it leaves no offset. */\n"
                        "static @ $_at_rest(const @ *marks, @ part) {\n"
                        "    return fabs`(marks[0]) <= part * marks[1] ? 0 : marks[0];\n"
                        "}\n"},
    [HELPER_ARE_ASLEEP] = {"$_are_asleep", 0,
                           "static INLINE int $_are_asleep(const uint32_t *calm, uint32_t enough) {\n"
                           "    int are_asleep = 1;\n"
                           "    for (int j = 0; j < LANES; j++) are_asleep &= calm[j] >= enough;\n"
                           "    return are_asleep;\n"
                           "}\n"},
};
