// Some ten times a second something happens: a note, a knob, a controller, or a new tone at the input.
#include "soak.h"

#include "subject.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { BUFFERS_A_SECOND = RATE / MOST_FRAMES, BUFFERS_AN_EVENT = 19, HELD_KEYS = 6 };

typedef struct Player {
    Subject subject;
    uint64_t random;
    int keys[HELD_KEYS];
    double level, step, phase, peak;
} Player;

static double chance(Player *player) {
    player->random = player->random * 6364136223846793005U + 1442695040888963407U;
    return (double)(player->random >> 11) / 0x1p53;
}

static int below(Player *player, int bound) {
    return (int)(chance(player) * bound);
}

static void send(const Player *player, int status, int first, int second) {
    const unsigned char message[] = {(unsigned char)status, (unsigned char)first, (unsigned char)second};
    player->subject.midi(player->subject.state, message, 3);
}

// A fifth of the turns end at a stop.
static void turn_knob(Player *player) {
    int count = 0;
    while (player->subject.knobs[count].name)
        count++;
    const int index = below(player, count);
    const Knob *const knob = &player->subject.knobs[index];
    const double part = 1.25 * chance(player) - 0.125;
    if (count && knob->is_trigger)
        player->subject.set(player->subject.state, index, knob->initial);
    else if (count && knob->max - knob->min < 1e300)
        player->subject.set(player->subject.state, index, knob->min + part * (knob->max - knob->min));
}

static void act(Player *player) {
    static const int controllers[] = {1, 2, 11, 64};
    const int kind = below(player, 10);
    int *const key = &player->keys[below(player, HELD_KEYS)];
    if (kind < 6)
        send(player, 0x80, *key, 0);
    if (kind < 4) {
        *key = 21 + below(player, 88);
        send(player, 0x90, *key, 1 + below(player, 127));
    } else if (kind == 6) {
        turn_knob(player);
    } else if (kind == 7) {
        const int controller = controllers[below(player, 4)];
        send(player, 0xb0, controller, below(player, 128));
    } else if (kind == 8) {
        send(player, 0xe0, 0, below(player, 128));
    } else if (kind == 9) {
        player->level = pow(1e-3, chance(player));
        player->step = 2 * M_PI * 40 * pow(100, chance(player)) / RATE;
    }
}

// Returns the per cent of a core.
static double play(Player *player, int seconds, bool is_acting) {
    double spent = 0;
    for (int buffer = 0; buffer < seconds * BUFFERS_A_SECOND; buffer++) {
        float in[MOST_FRAMES];
        float out[MOST_FRAMES];
        if (is_acting && below(player, BUFFERS_AN_EVENT) == 0)
            act(player);
        for (int n = 0; n < MOST_FRAMES; n++)
            in[n] = (float)(player->level * sin(player->phase + n * player->step));
        player->phase = fmod(player->phase + MOST_FRAMES * player->step, 2 * M_PI);
        const double start = now();
        subject_run(&player->subject, in, out, MOST_FRAMES);
        spent += now() - start;
        for (int n = 0; n < MOST_FRAMES; n++)
            player->peak = fmax(player->peak, fabsf(out[n]));
    }
    return 100 * spent / seconds;
}

void soak(int seconds, const char *path) {
    Player player = {subject_load(path), .random = 1};
    const double played = play(&player, seconds, true);
    send(&player, 0xb0, 64, 0);
    send(&player, 0xb0, 123, 0);
    player.level = 0;
    play(&player, 60, false);
    const double tail = play(&player, 2, false);
    printf("%.2f %ld %.2f %.2f\n", player.peak, player.subject.unconverged(player.subject.state), played,
           tail);
}
