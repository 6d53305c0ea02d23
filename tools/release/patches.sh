# The checks of exported code, for tools/release-check.
# shellcheck shell=bash

strict=(-Wall -Wextra -pedantic -Werror)
cortex=(arm-none-eabi-gcc -mcpu=cortex-m7 -mthumb -mfloat-abi=hard -std=c99 -O2 "${strict[@]}")

# export_subject PATCH [OPTION...]: leaves subject.c and subject.h here.
export_subject() {
    "$blockc" export "$root/patches/$1" -o . --name subject "${@:2}" >export.txt
}

# build_player FRAMES COMPILER...
build_player() {
    "${@:2}" -DFRAMES="$1" -I . "$root/tools/release/player.c" subject.c -lm -o player
}

# error_in_db ACTUAL EXPECTED: the largest difference, relative to the peak.
error_in_db() {
    paste "$1" "$2" | awk '
        function abs(x) { return x < 0 ? -x : x }
        NF != 2 { is_ragged = 1 }
        { if (abs($2) > peak) peak = abs($2); if (abs($1 - $2) > error) error = abs($1 - $2) }
        END { if (is_ragged || !peak) exit 1; printf "%.0f\n", error ? 20 * log(error / peak) / log(10) : -999 }'
}

# expect_same ACTUAL EXPECTED DB
expect_same() {
    local error
    error=$(error_in_db "$1" "$2")
    if ((error == -999)); then echo "identical"; else echo "differs by $error dB"; fi
    ((error <= $3))
}

# Only gcc has warnings that depend on its optimiser.
compiles_everywhere() {
    local precision
    for precision in double float; do
        export_subject "$1" --precision $precision
        gcc -std=c99 -O2 "${strict[@]}" -c subject.c
        clang -std=c99 -march=native "${strict[@]}" -c subject.c
        g++ -x c++ -std=c++11 -march=native "${strict[@]}" -c subject.c
        clang++ -x c++ -std=c++17 "${strict[@]}" -fsyntax-only subject.c
        tcc -Wall -Werror -c subject.c
    done
    export_subject "$1"
    gcc -std=c11 -O3 -march=native -ffast-math "${strict[@]}" -c subject.c
}

passes_the_sweep() {
    cmake --build "$root/build" --target emit_process emit_source optimize_warnings >/dev/null
    BLOCKC_SWEEP=1 ctest --test-dir "$root/build" -R '^(emit_process|emit_source|optimize_warnings)$' \
        --output-on-failure >report.txt ||
        { grep -A 3 ':[EF]:' report.txt; return 1; }
}

check_compilers() {
    for_each_patch compiles_everywhere
    attempt passes_the_sweep
}

# Without a double-precision unit, each operation on doubles is a call that the linker can see.
has_no_doubles() {
    export_subject "$1" --precision float -r 48000
    "${cortex[@]}" -mfpu=fpv5-sp-d16 -ffunction-sections -fdata-sections -c subject.c
    arm-none-eabi-ld -r --gc-sections -e subject_process subject.o -o reached.o
    arm-none-eabi-objdump -r reached.o >calls.txt
    if grep -E '__aeabi_(d|[a-z]+2d)' calls.txt; then return 1; fi
}

# The waveform of an oscillator or of chaos drifts away, so the error is reported, and the level is what must hold.
measure_float() {
    local precision
    for precision in double float; do
        export_subject "$1" --precision $precision
        build_player 48000 gcc -std=c99 -O1
        ./player >$precision.txt
    done
    echo "error $(error_in_db float.txt double.txt) dB"
    paste float.txt double.txt | awk '
        { actual += $1 * $1; expected += $2 * $2 }
        END { change = 10 * log(actual / expected) / log(10); printf "level %+.2f dB\n", change; exit change ^ 2 > 1 }'
}

check_float() {
    for_each_patch has_no_doubles
    for_each_patch measure_float
}

# play_here PATCH [OPTION...]: exports the patch, and leaves what this processor makes of it in here.txt.
play_here() {
    export_subject "$@"
    build_player 4000 gcc -std=c99 -O1
    ./player >here.txt
}

runs_on_aarch64() {
    play_here "$1" --io double
    build_player 4000 aarch64-linux-gnu-gcc -static -O2 "${strict[@]}"
    qemu-aarch64 ./player >there.txt
    expect_same there.txt here.txt -120
}

# runs_on_cortex PATCH PRECISION UNIT DB
runs_on_cortex() {
    play_here "$1" --io double --precision "$2" -r 48000
    "${cortex[@]}" -mfpu="$3" -fstack-usage -c subject.c
    echo -n "code $(arm-none-eabi-size subject.o | awk 'END { print $1 }'),"
    echo -n " state $(awk '{ print $(NF - 1) }' export.txt),"
    echo -n " largest stack frame $(cut -f 2 subject.su | sort -n | tail -1) bytes; "
    build_player 4000 "${cortex[@]}" -mfpu="$3" --specs=rdimon.specs "$root/tools/release/vectors.c" \
        -Wl,--section-start=.vectors=0,-Ttext-segment=0x60000000
    timeout 600 qemu-system-arm -M mps2-an500 -display none -serial none -monitor none -semihosting \
        -kernel player </dev/null >there.txt 2>qemu.txt
    expect_same there.txt here.txt "$4"
}

check_arm() {
    local patch
    for patch in "${travellers[@]}"; do
        attempt runs_on_aarch64 "$patch"
        attempt runs_on_cortex "$patch" double fpv5-d16 -120
        attempt runs_on_cortex "$patch" float fpv5-sp-d16 -60
    done
}

is_valid_plugin() {
    "$blockc" export "$root/patches/$1" -o . --name subject --target lv2 >/dev/null
    cmake -B build -DCMAKE_BUILD_TYPE=None -DCMAKE_C_FLAGS="${strict[*]}" >/dev/null
    cmake --build build >/dev/null
    lv2_validate build/subject.lv2/*.ttl >report.txt 2>&1
    grep -q '^Found 0 errors' report.txt
    cmake --install build --prefix "$PWD/prefix" >/dev/null
    LV2_PATH=$PWD/prefix/lib/lv2 lv2bench -n 4096 urn:blockc:subject | grep -q urn:blockc:subject
}

check_plugins() {
    for_each_patch is_valid_plugin
}
