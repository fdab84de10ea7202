name: gitsnap publish
description: Commit a directory, a file or a checkout's changes to a branch, without losing a race
branding:
  icon: upload-cloud
  color: green

inputs:
  command:
    description: "`publish` commits `source` to a branch, without a clone. `snap` commits what changed in a checkout"
    default: publish
  directory:
    description: The directory to work in. By default, the workspace
  url:
    description: The repository. By default the job's own or, for `snap`, the checkout's remote
  branch:
    description: The branch, which is created if need be. By default the repository's default branch or, for `snap`, the checkout's or the pull request's
  token:
    description: An access token for that repository. The job's own is used for its own server only
  ssh-key:
    description: A deploy key, without a passphrase. The push then goes over SSH, also to an https `url`
  known-hosts:
    description: The server's lines for known_hosts. By default github.com's key and the runner's own file
  message:
    description: The commit message
  author:
    description: The author, as `Name <email>`. By default, the committer
  committer:
    description: The committer, as `Name <email>`. By default as Git's config says, or else github-actions[bot]
  allow-empty:
    description: Whether to commit even if no file changes
    default: "false"
  tag:
    description: A tag for the result, which lands atomically with the branch
  tag-message:
    description: The tag's message. By default, the commit's
  signing-key:
    description: An SSH Ed25519 private key with which to sign the commit and the tag
  dry-run:
    description: Whether only to list the changes
    default: "false"
  strict:
    description: Whether a warning about the files, such as a private key among them, fails the step before anything is sent
    default: "false"
  config:
    description: Git settings for this step, one `key=value` a line

  # Only for `publish`
  source:
    description: The directory or file to publish. Only with `remove` can it be left out
  to:
    description: The directory in the branch. By default, its top
  delete:
    description: Whether to remove what is below `to` and not in the source
    default: "false"
  remove:
    description: Globs, one a line, for what to remove from the branch
  keep:
    description: Globs, one a line, for what `delete` and `remove` leave
  max-delete:
    description: Fail rather than delete more files than this, a number or a share such as `50%`
  exclude:
    description: Globs, one a line, for what is left out of the source
  dereference:
    description: Whether to publish what symlinks lead to, instead of the links
    default: "false"
  cname:
    description: A domain for GitHub Pages, to write to CNAME
  nojekyll:
    description: Whether to add .nojekyll, for GitHub Pages
    default: "false"
  from:
    description: The branch, tag or commit where a new branch starts. By default it starts empty
  reset:
    description: Whether to start at `from` even if the branch exists, as for a pull request
    default: "false"
  squash:
    description: Whether to leave the branch with a single commit
    default: "false"

  # Only for `snap`
  paths:
    description: Pathspecs to stage, one a line. By default, everything
  init:
    description: Whether first to make the directory a repository, with `url` as its origin
    default: "false"
  signoff:
    description: Whether to add a Signed-off-by line
    default: "false"
  no-verify:
    description: Whether to skip the pre-commit, commit-msg and pre-push hooks
    default: "false"

outputs:
  changed:
    description: "`true` if the branch was moved or created, or in a dry run would be, else `false`"
    value: ${{ steps.publish.outputs.changed }}
  pushed:
    description: "`true` if the branch was really moved or created, so never in a dry run"
    value: ${{ steps.publish.outputs.pushed }}
  dry-run:
    description: "`true` in a dry run, else `false`"
    value: ${{ steps.publish.outputs.dry-run }}
  commit:
    description: The branch's commit afterwards. Empty if it has none, or a dry run would make it
    value: ${{ steps.publish.outputs.commit }}
  previous:
    description: The branch's commit before. Empty if it is new
    value: ${{ steps.publish.outputs.previous }}
  branch:
    description: The branch's name
    value: ${{ steps.publish.outputs.branch }}
  added:
    description: The number of new files
    value: ${{ steps.publish.outputs.added }}
  modified:
    description: The number of changed files
    value: ${{ steps.publish.outputs.modified }}
  deleted:
    description: The number of removed files
    value: ${{ steps.publish.outputs.deleted }}
  warnings:
    description: The number of warnings about the files
    value: ${{ steps.publish.outputs.warnings }}
  json-file:
    description: The path of a file with the whole result, as `--json` prints it
    value: ${{ steps.publish.outputs.json-file }}

runs:
  using: composite
  steps:
    # Inputs reach the script only through the environment, so that no shell reads them.
    - id: publish
      shell: bash
      run: exec bash "$GITHUB_ACTION_PATH/scripts/action/start.sh"
      env:
        GITHUB_TOKEN: ${{ github.token }}
        INPUT_COMMAND: ${{ inputs.command }}
        INPUT_DIRECTORY: ${{ inputs.directory }}
        INPUT_URL: ${{ inputs.url }}
        INPUT_BRANCH: ${{ inputs.branch }}
        INPUT_TOKEN: ${{ inputs.token }}
        INPUT_SSH_KEY: ${{ inputs.ssh-key }}
        INPUT_KNOWN_HOSTS: ${{ inputs.known-hosts }}
        INPUT_MESSAGE: ${{ inputs.message }}
        INPUT_AUTHOR: ${{ inputs.author }}
        INPUT_COMMITTER: ${{ inputs.committer }}
        INPUT_ALLOW_EMPTY: ${{ inputs.allow-empty }}
        INPUT_TAG: ${{ inputs.tag }}
        INPUT_TAG_MESSAGE: ${{ inputs.tag-message }}
        INPUT_SIGNING_KEY: ${{ inputs.signing-key }}
        INPUT_DRY_RUN: ${{ inputs.dry-run }}
        INPUT_STRICT: ${{ inputs.strict }}
        INPUT_CONFIG: ${{ inputs.config }}
        INPUT_SOURCE: ${{ inputs.source }}
        INPUT_TO: ${{ inputs.to }}
        INPUT_DELETE: ${{ inputs.delete }}
        INPUT_REMOVE: ${{ inputs.remove }}
        INPUT_KEEP: ${{ inputs.keep }}
        INPUT_MAX_DELETE: ${{ inputs.max-delete }}
        INPUT_EXCLUDE: ${{ inputs.exclude }}
        INPUT_DEREFERENCE: ${{ inputs.dereference }}
        INPUT_CNAME: ${{ inputs.cname }}
        INPUT_NOJEKYLL: ${{ inputs.nojekyll }}
        INPUT_FROM: ${{ inputs.from }}
        INPUT_RESET: ${{ inputs.reset }}
        INPUT_SQUASH: ${{ inputs.squash }}
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_INIT: ${{ inputs.init }}
        INPUT_SIGNOFF: ${{ inputs.signoff }}
        INPUT_NO_VERIFY: ${{ inputs.no-verify }}
