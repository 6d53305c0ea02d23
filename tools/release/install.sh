# The checks of an installation, for tools/release-check.
# shellcheck shell=bash

# Builds what is committed from a clone, installs it, packs it, and removes the clone.
install_from_clone() {
    git clone --quiet "file://$root" source
    cmake -S source -B source/build -G Ninja -DBLOCKC_TESTS=OFF >/dev/null
    cmake --build source/build --target blockc --parallel "$(nproc)" >/dev/null
    cmake --install source/build --prefix "$work/prefix" >/dev/null
    (cd source/build && cpack >/dev/null 2>&1)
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

works_from_package() {
    dpkg-deb --extract "$work/blockc.deb" unpacked
    works_from "$PWD/unpacked/usr"
}

# A minimal Debian gets the package and what that depends on, and nothing else.
works_on_a_new_system() {
    local mirror release
    read -r mirror release < <(apt-get indextargets --format '$(REPO_URI) $(RELEASE)' 'Label: Debian')
    debootstrap --variant=minbase "$release" system "$mirror" >/dev/null
    cp "$work/blockc.deb" system
    chroot system sh -e >/dev/null 2>errors.txt <<'END' || { tail errors.txt; return 1; }
        DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /blockc.deb </dev/null
        patches=/usr/share/blockc/patches/tutorial
        blockc render $patches/pluck.blk -o rendered.wav
        blockc build $patches/pluck.blk -o pluck
        ./pluck -o built.wav
        blockc export $patches/pluck.blk -o exported
        cc -c exported/pluck.c
        blockc modes $patches/resonator.blk
        dpkg --purge blockc
        test ! -e /usr/share/blockc
END
}

# Debian's own archive would also ask for a licence file, a changelog and an address.
passes_lintian() {
    lintian --allow-root --fail-on error --suppress-tags no-copyright-file,no-changelog,malformed-contact \
        "$work/blockc.deb"
}

completes_in_fish() {
    fish --no-config -c 'source $argv[1]; complete -C "blockc export --target "' \
        "$work/prefix/share/fish/vendor_completions.d/blockc.fish" >offers.txt
    grep -qw ^lv2 offers.txt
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
    if ((EUID == 0)); then attempt works_on_a_new_system; else echo "skip  works_on_a_new_system: needs root"; fi
    attempt passes_lintian
    attempt completes_in_fish
    attempt completes_in_zsh
}
