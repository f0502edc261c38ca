# Set-up shared by the scripts. Each step does nothing when its work is done, and none writes to stdout.
#
#   TAUTLINE_ROS_DIR   where the wheels and messages go (default: .ros in the checkout)
#   TAUTLINE_PROFILE   the cargo profile (default: release)
#   TAUTLINE_BUILD=0   leave the programs as they are

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
home=$(realpath -m "${TAUTLINE_ROS_DIR:-$root/.ros}")
profile=${TAUTLINE_PROFILE:-release}
target=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}")
programs=$target/${profile/#dev/debug}

say() { echo "tautline: $*" >&2; }
die() { say "$*"; exit 1; }
has() { command -v "$1" >/dev/null; }
digest() { cksum | cut -d' ' -f1; }

# Puts $2 first in the list $1, unless it is there.
prepend() {
    [[ ":${!1:-}:" == *":$2:"* ]] || export "$1=$2${!1:+:${!1}}"
}

# once STAMP WORDS COMMAND...: runs COMMAND unless STAMP exists, one script at a time. Its output is shown if it fails.
once() {
    local stamp=$1 words=$2 status
    shift 2
    [[ ! -e $stamp ]] || return 0
    mkdir -p "$home"
    touch "$home/COLCON_IGNORE"
    (
        flock -n 9 || { say "waiting for another set-up in $home"; flock 9; }
        [[ ! -e $stamp ]] || exit 0
        say "$words"
        SECONDS=0
        set +e
        (set -e; "$@") </dev/null >"$home/setup.log" 2>&1 9>&-
        status=$?
        ((status == 0)) || { tail -n 40 "$home/setup.log" >&2; die "that failed; the whole output is in $home/setup.log"; }
        touch "$stamp"
        say "done in $SECONDS s"
    ) 9>"$home/lock"
}

# Installs Debian packages, if any are named.
apt_install() {
    (($#)) || return 0
    has apt-get || die "please install what Debian calls: $*"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
    if ((EUID != 0)); then
        has sudo || die "please run this as root first: apt-get install $*"
        apt=(sudo "${apt[@]}")
    fi
    say "installing with apt: $* (about a minute)"
    mkdir -p "$home"
    (
        flock 9
        "${apt[@]}" update || say "some package lists could not be updated"
        "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
    ) </dev/null >&2 9>"$home/lock"
}

need_build_tools() {
    local missing=() cargo
    has cmake || missing+=(cmake)
    has make || missing+=(make)
    has c++ || missing+=(g++)
    [[ -n ${LIBCLANG_PATH:-} ]] || compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null ||
        compgen -G '/usr/lib*/libclang.so' >/dev/null || missing+=(libclang-dev)
    python3 -c 'import ensurepip, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null ||
        missing+=(python3-dev python3-venv)
    apt_install "${missing[@]}"
    cargo=$(cmake -P "$root/scripts/lib/find_cargo.cmake") || exit 1
    [[ $cargo == "$(command -v cargo)" ]] || export PATH=${cargo%/*}:$PATH
}

site_packages() { echo "$1"/lib/python3*/site-packages; }

install_wheels() {
    rm -rf "$venv"
    python3 -m venv "$venv"
    "$venv/bin/pip" install --disable-pip-version-check -r "$root/scripts/requirements/ros.txt"
    # The wheels hold one middleware, and no library that chooses between several.
    ln -s librmw_fastrtps_cpp.so "$venv/lib/librmw_implementation.so"
    # Their C libraries name the Python bindings as needed, which only a Python process can load.
    local library needed
    for library in "$venv"/lib/*.so; do
        [[ $library != *_generator_py.so && ! -L $library ]] || continue
        for needed in $("$venv/bin/patchelf" --print-needed "$library" | grep '_generator_py\.so$'); do
            "$venv/bin/patchelf" --remove-needed "$needed" "$library"
        done
    done
    # Their CMake files name include folders of the machine that built them.
    local python numpy
    python=$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
    numpy=$("$venv/bin/python" -c 'import numpy; print(numpy.get_include())')
    grep -rlZ --include='*.cmake' /opt/python/ "$venv/share" | xargs -0 sed -i -E \
        -e "s|/opt/python/[^;\"]*/numpy/_?core/include|$numpy|g" -e "s|/opt/python/[^/]*/include/python[0-9.]*|$python|g"
    # CMake refuses to export an include folder that lies inside the source tree, as numpy's does here.
    sed -i 's/PUBLIC ${Python3_INCLUDE_DIRS}/PRIVATE ${Python3_INCLUDE_DIRS}/' "$venv"/share/rosidl_generator_py/cmake/*.cmake
}

# A virtual environment that sees the packages of the sourced ROS 2's Python.
extend_python() {
    rm -rf "$venv"
    python3 -m venv "$venv"
    python3 -c 'import site; print(*site.getsitepackages(), sep="\n")' >"$(site_packages "$venv")/outer.pth"
}

use_prefix() {
    prepend AMENT_PREFIX_PATH "$1"
    prepend CMAKE_PREFIX_PATH "$1"
    prepend LD_LIBRARY_PATH "$1/lib"
}

need_wheels() {
    venv=$home/jazzy-$({ echo "$home"; python3 -V; cat "$root/scripts/requirements/ros.txt"; } | digest)
    once "$venv/ready" "no ROS 2 is sourced: installing Jazzy from PyPI into $home (400 MB, about a minute)" install_wheels
    export ROS_DISTRO=jazzy ROS_VERSION=2 ROS_PYTHON_VERSION=3
    local libraries
    for libraries in "$(site_packages "$venv")"/ros_*.libs; do prepend LD_LIBRARY_PATH "$libraries"; done
    use_prefix "$venv"
}

is_installed() {
    local prefixes prefix
    IFS=: read -ra prefixes <<<"$AMENT_PREFIX_PATH"
    for prefix in "${prefixes[@]}"; do
        [[ ! -e $prefix/share/ament_index/resource_index/packages/$1 ]] || return 0
    done
    return 1
}

# build_package SOURCE BUILD OPTION...: builds a CMake package into $messages.
build_package() {
    cmake -S "$1" -B "$2" -Wno-dev -DCMAKE_INSTALL_PREFIX="$messages" -DBUILD_TESTING=OFF \
        -DPython3_EXECUTABLE="$venv/bin/python3" -DPYTHON_INSTALL_DIR=python "${@:3}"
    cmake --build "$2" --parallel "$(nproc)" --target install
}

build_messages() {
    local work=$messages/work name
    rm -rf "$messages"
    mkdir -p "$work"
    build_package "$root" "$work/tautline" -DTAUTLINE_MESSAGES_ONLY=ON
    for name in "$@"; do
        cp -r "$root/scripts/interfaces/$name" "$work/$name"
        cp "$root"/scripts/interfaces/{CMakeLists.txt,package.xml.in} "$work/$name"
        build_package "$work/$name" "$work/$name/build" -DNAME="$name"
    done
    rm -rf "$work"
}

# Builds Tautline's messages, and a stand-in for each package that is not installed. The prefix is named after the
# definitions, because r2r generates afresh only when a prefix's name changes.
need_messages() {
    local absent=() name
    for name in bond map_msgs nav2_msgs tf2_msgs; do is_installed $name || absent+=("$name"); done
    messages=$home/messages-$({ echo "$venv" "${absent[@]}"; cat "$root"/msg/* "$root"/scripts/interfaces/*/*/*; } | digest)
    once "$messages/ready" "building the messages of: tautline ${absent[*]} (about a minute)" build_messages "${absent[@]}"
    use_prefix "$messages"
    prepend PYTHONPATH "$messages/python"
}

# Exports an environment with ROS 2, rclpy and every message that the node uses.
need_ros() {
    if [[ ${TAUTLINE_ENV_ROOT:-} == "$root" ]]; then
        venv=$VIRTUAL_ENV
        return
    fi
    need_build_tools
    if [[ -n ${ROS_DISTRO:-} && -n ${AMENT_PREFIX_PATH:-} ]]; then
        venv=$home/sourced-$({ echo "$home" "$ROS_DISTRO"; command -v python3; python3 -V; } | digest)
        once "$venv/ready" "using the sourced ROS 2 $ROS_DISTRO" extend_python
    else
        need_wheels
    fi
    prepend PATH "$venv/bin"
    need_messages
    prepend PATH "$programs"
    export VIRTUAL_ENV=$venv TAUTLINE_ENV_ROOT=$root
}

need_programs() {
    [[ ${TAUTLINE_BUILD:-1} != 0 ]] || return 0
    local quiet=--quiet
    if [[ ! -e $programs/tautline-node ]]; then
        say "building tautline and tautline-node (about six minutes on two cores)"
        quiet=
    fi
    (cd "$root" && cargo build $quiet --profile "$profile" --target-dir "$target" --features ros --bins) </dev/null >&2
}

need_test_tools() {
    local requirements=$root/scripts/requirements/test.txt missing=()
    once "$venv/tools-$(digest <"$requirements")" "installing the test tools from PyPI (about 20 s)" \
        "$venv/bin/pip" install --disable-pip-version-check -r "$requirements"
    has chromium || has chromium-browser || has google-chrome || missing+=(chromium)
    apt_install "${missing[@]}"
}
