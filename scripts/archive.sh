# shellcheck shell=sh
# archive FILE FOLDER NAME... packs the names in the folder, without the builder's
# user name or macOS attributes.
archive() (
	file=$1 folder=$2
	shift 2
	if tar --version | grep -q GNU; then owner='--owner=0 --group=0'; else owner='--uid=0 --gid=0'; fi
	# shellcheck disable=SC2086 # two options
	COPYFILE_DISABLE=1 tar -czf "$file" $owner --numeric-owner -C "$folder" "$@"
)
