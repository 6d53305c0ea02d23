# The checks of an installation, for tools/release-check.
# shellcheck shell=bash

# Builds what is committed from a clone, installs it, packs it, and removes the clone.
install_from_clone() {
    git clone --quiet "file://$root" source
    cmake -S source -B source/build -G Ninja -DBLOCKC_TESTS=OFF >/dev/null
    cmake --build source/build --target blockc --parallel "$(nproc)" >/dev/null
    cmake --install source/build --prefix "$work/prefix" >/dev/null
    (cd source/build && cpack >/dev/null)
    mv source/build/blockc_*.deb "$work/blockc.deb"
    rm -rf source
}

# works_from PREFIX
works_from() {
    PATH=$1/bin:$PATH
    [[ $(command -v blockc) == "$1/bin/blockc" ]]
    cp "$1/share/blockc/patches/tutorial/pluck.blk" . # its string comes from the library
    blockc render pluck.blk -n 4000 -o - 2>/dev/null | tail -n +2 >rendered.txt
    blockc build pluck.blk -o pluck
    ./pluck -n 4000 -o - 2>/dev/null | tail -n +2 >built.txt
    expect_same built.txt rendered.txt -180
    blockc export pluck.blk -o . --name subject --io double >/dev/null
    build_player 4000 gcc
    ./player >exported.txt
    expect_same exported.txt rendered.txt -180
    cmake -S "$1/share/doc/blockc/cmake-example" -B example >/dev/null
    cmake --build example >/dev/null
    example/ring | grep -q ' V$'
    man -M "$1/share/man" blockc >manual.txt
    grep -q -e --precision manual.txt
}

# It is unpacked into a folder, unless root asks for the real thing with RELEASE_CHECK_INSTALLS=1.
works_from_package() {
    dpkg-deb --field "$work/blockc.deb" Depends
    apt-get --simulate install "$work/blockc.deb" >/dev/null
    if ((EUID == 0)) && [[ ${RELEASE_CHECK_INSTALLS:-} ]]; then
        trap 'dpkg --purge blockc >/dev/null' EXIT
        apt-get install -y --no-install-recommends -o DPkg::Lock::Timeout=300 "$work/blockc.deb" >/dev/null 2>&1
        works_from /usr
    else
        dpkg-deb --extract "$work/blockc.deb" unpacked
        works_from "$PWD/unpacked/usr"
    fi
}

# The project has no licence file and no changelog, which Debian's own archive would ask for.
passes_lintian() {
    lintian --fail-on error --suppress-tags no-copyright-file,no-changelog "$work/blockc.deb"
}

completes_in_fish() {
    fish --no-config -c 'source $argv[1]; complete -C "blockc export --target "' \
        "$work/prefix/share/fish/vendor_completions.d/blockc.fish" | grep -qx lv2
}

# zsh completes only at a terminal, which its zpty module provides.
completes_in_zsh() {
    timeout 60 zsh -f -s "$work/prefix/share/zsh/vendor-completions" <<'END'
        zmodload zsh/zpty
        zpty shell zsh -f -i
        zpty -w shell "fpath=($1 \$fpath); autoload compinit; compinit -u -D; blockc() { print got:\$#:\$*:; }"
        zpty -w shell $'blockc exp\t--tar\tl\t'
        zpty -r shell line '*got:[0-9]*:*:*'
        [[ $line == *'export --target=lv2:'* ]]
END
}

check_install() {
    attempt install_from_clone
    attempt works_from "$work/prefix"
    attempt works_from_package
    attempt passes_lintian
    attempt completes_in_fish
    attempt completes_in_zsh
}
