name: gitsnap publish
description: Commit a directory or file to a branch, without a clone and without losing a race
branding:
  icon: upload-cloud
  color: green

inputs:
  source:
    description: The directory or file to publish
    required: true
  url:
    description: The repository to publish to. By default, the job's own
  token:
    description: An access token for that repository. The job's own is used for its own server only
  branch:
    description: The branch, which is created if need be. By default, the repository's default branch
  to:
    description: The directory in the branch. By default, its top
  message:
    description: The commit message
  delete:
    description: Whether to remove what is below `to` and not in the source
    default: "false"
  keep:
    description: Globs, one a line, for what `delete` leaves
  exclude:
    description: Globs, one a line, for what is left out of the source
  from:
    description: The branch, tag or commit where a new branch starts. By default it starts empty
  squash:
    description: Whether to leave the branch with a single commit
    default: "false"
  tag:
    description: A tag for the result, which lands atomically with the branch
  dry-run:
    description: Whether only to list the changes
    default: "false"
  signing-key:
    description: An SSH Ed25519 private key with which to sign the commit and the tag

outputs:
  changed:
    description: "`true` if the branch was moved or created, else `false`"
    value: ${{ steps.publish.outputs.changed }}
  commit:
    description: The branch's commit afterwards
    value: ${{ steps.publish.outputs.commit }}

runs:
  using: composite
  steps:
    - uses: denoland/setup-deno@v2
      with:
        deno-version: 2.9.6
    # Inputs reach the script only through the environment, so that no shell reads them.
    - id: publish
      shell: bash
      run: deno run -A --config "$GITHUB_ACTION_PATH/deno.json" "$GITHUB_ACTION_PATH/scripts/action.ts"
      env:
        GITHUB_TOKEN: ${{ github.token }}
        INPUT_SOURCE: ${{ inputs.source }}
        INPUT_URL: ${{ inputs.url }}
        INPUT_TOKEN: ${{ inputs.token }}
        INPUT_BRANCH: ${{ inputs.branch }}
        INPUT_TO: ${{ inputs.to }}
        INPUT_MESSAGE: ${{ inputs.message }}
        INPUT_DELETE: ${{ inputs.delete }}
        INPUT_KEEP: ${{ inputs.keep }}
        INPUT_EXCLUDE: ${{ inputs.exclude }}
        INPUT_FROM: ${{ inputs.from }}
        INPUT_SQUASH: ${{ inputs.squash }}
        INPUT_TAG: ${{ inputs.tag }}
        INPUT_DRY_RUN: ${{ inputs.dry-run }}
        INPUT_SIGNING_KEY: ${{ inputs.signing-key }}
