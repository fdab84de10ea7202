/**
 * What gitsnap does about each of git's settings. docs/settings.md is made from this table, and a
 * test holds it to the keys that the source reads. No command loads it.
 *
 * A row has keys, and perhaps a remark. `core.{a,b}` stands for `core.a` and `core.b`, `<name>` for
 * any subsection, and a final `*` for every key that no other row names.
 *
 * @module
 */

export type Support = "honoured" | "refused" | "noBearing";

export type SupportRow = readonly [keys: string, remark?: string];

export const SUPPORT: Readonly<Record<Support, readonly SupportRow[]>> = {
  honoured: [
    ["add.{ignoreErrors,ignore-errors}"],
    ["advice.{ignoredHook,statusHints}"],
    ["alias.* include.path includeIf.<condition>.path"],
    ["apply.{ignoreWhitespace,whitespace}"],
    ["author.{email,name} committer.{email,name} user.{email,name,signingKey,useConfigOnly}"],
    [`blame.{blankBoundary,date,ignoreRevsFile,markIgnoredLines,markUnblamableLines}
      blame.{showEmail,showRoot}`],
    [`branch.{autoSetupMerge,autoSetupRebase,sort}
      branch.<name>.{description,merge,pushRemote,remote}`],
    ["checkout.{defaultRemote,guess} clone.{defaultRemoteName,filterSubmodules,rejectShallow}"],
    [
      `color.{branch,diff,grep,interactive,pager,status,ui}
      color.{branch,decorate,diff,grep,interactive,status}.<slot>
      column.{branch,status,tag,ui} diff.color pager.*`,
      "`pager.<command>` applies to the commands that page by default, and to `status`",
    ],
    ["clean.requireForce worktree.{guessRemote,useRelativePaths}"],
    ["commit.{cleanup,gpgSign,status,template,verbose} revert.reference"],
    [`core.{abbrev,askPass,attributesFile,autocrlf,bare,bigFileThreshold,checkRoundtripEncoding}
      core.{checkStat,commentChar,commentString,editor,eol,excludesFile,fileMode}
      core.{filesRefLockTimeout,hooksPath,ignoreCase,logAllRefUpdates,notesRef,packedRefsTimeout}
      core.{pager,precomposeUnicode,quotePath,repositoryFormatVersion,safecrlf,sharedRepository}
      core.{sparseCheckout,sshCommand,symlinks,trustCtime,useReplaceRefs,warnAmbiguousRefs}
      core.{whitespace,worktree} sparse.expectFilesOutsideOfPatterns`],
    ["core.maxTreeDepth", "Up to git's default of 2048"],
    ["credential.{helper,interactive,useHttpPath,username}", "Also for one URL"],
    [`diff.{algorithm,colorMoved,colorMovedWS,context,dstPrefix,external,ignoreSubmodules}
      diff.{indentHeuristic,interHunkContext,mnemonicPrefix,noPrefix,orderFile,relative}
      diff.{renameLimit,renames,srcPrefix,statGraphWidth,statNameWidth,suppressBlankEmpty}
      diff.{trustExitCode,wordRegex,wsErrorHighlight}
      diff.<driver>.{binary,command,funcname,textconv,trustExitCode,wordRegex,xfuncname}`],
    [`extensions.{objectFormat,partialClone,preciousObjects,refStorage,worktreeConfig}
      feature.{experimental,manyFiles} index.version`],
    ["fetch.{all,fsckObjects,prune,pruneTags,recurseSubmodules} remotes.*"],
    ["filter.<driver>.{clean,process,required,smudge}"],
    ["fsck.* fetch.fsck.* receive.fsck.*"],
    [`gc.{auto,autoPackLimit,packRefs,pruneExpire,recentObjectsHook,reflogExpire}
      gc.reflogExpireUnreachable maintenance.auto`],
    [`gpg.{format,minTrustLevel,program} gpg.<format>.program
      gpg.ssh.{allowedSignersFile,defaultKeyCommand,revocationFile}`],
    ["grep.{column,extendedRegexp,fallbackToNoIndex,fullName,lineNumber,patternType}"],
    ["help.autoCorrect"],
    ["hook.<name>.{command,enabled,event}"],
    [
      `http.{cookieFile,emptyAuth,extraHeader,followRedirects,lowSpeedTime,proactiveAuth,proxy}
      http.{sslCAInfo,sslCAPath,sslCert,sslKey,userAgent,version}`,
      "Also for one URL",
    ],
    ["interactive.{diffFilter,singleKey}"],
    ["init.{defaultBranch,defaultObjectFormat,defaultRefFormat,templateDir}"],
    [
      "lfs.* remote.lfsDefault remote.<name>.lfsUrl gitsnap.*",
      "Those that these pages name; they are not git's",
    ],
    [`format.pretty pretty.* mailmap.{blob,file}
      log.{abbrevCommit,date,decorate,excludeDecoration,follow,graphColors,initialDecorationSet}
      log.{mailmap,showRoot,showSignature}`],
    [`merge.{autoStash,branchdesc,conflictStyle,default,defaultToUpstream,diffstat}
      merge.{directoryRenames,ff,log,renameLimit,renames,renormalize,stat,summary,suppressDest}
      merge.verifySignatures merge.<driver>.{driver,recursive}`],
    ["notes.{displayRef,rewriteMode,rewriteRef} notes.rewrite.<command>"],
    ["protocol.{allow,version} protocol.<name>.allow ssh.variant url.<base>.{insteadOf,pushInsteadOf}"],
    [`pull.{autoStash,ff}
      push.{autoSetupRemote,default,followTags,gpgSign,pushOption,recurseSubmodules}
      push.useForceIfIncludes`],
    [`rebase.{abbreviateCommands,autoSquash,autoStash,forkPoint,instructionFormat}
      rebase.{missingCommitsCheck,rescheduleFailedExec,updateRefs} sequence.editor`],
    ["rebase.backend", "`apply` drops empty commits and follows no renamed directory"],
    [
      `receive.{advertiseAtomic,advertisePushOptions,autoGc,denyCurrentBranch,denyDeleteCurrent}
      receive.{denyDeletes,denyNonFastForwards,fsckObjects,hideRefs,maxInputSize,shallowUpdate}
      uploadpack.hideRefs`,
      "In a repository on this machine that is pushed to or fetched from",
    ],
    ["reftable.{blockSize,geometricFactor,lockTimeout,restartInterval}"],
    [`remote.pushDefault remote.<name>.{fetch,followRemoteHEAD,mirror,negotiationRestrict}
      remote.<name>.{partialCloneFilter,promisor,proxy,prune,pruneTags,push,pushurl,receivepack}
      remote.<name>.{serverOption,skipDefaultUpdate,skipFetchAll,tagOpt,uploadpack,url}`],
    ["rerere.{autoUpdate,enabled}", "Git and gitsnap reuse each other's resolutions"],
    ["safe.{bareRepository,directory}"],
    ["stash.{index,showIncludeUntracked,showPatch,showStat}"],
    [`status.{aheadBehind,branch,displayCommentPrefix,relativePaths,renameLimit,renames,short}
      status.{showStash,showUntrackedFiles}`],
    [`submodule.{active,fetchJobs,recurse}
      submodule.<name>.{active,branch,fetchRecurseSubmodules,ignore,path,update,url}`],
    ["tag.{forceSignAnnotated,gpgSign,sort} versionsort.{prereleaseSuffix,suffix}"],
    [`trailer.{ifExists,ifMissing,separators,where}
      trailer.<alias>.{cmd,command,ifExists,ifMissing,key,where}`],
    ["transfer.{credentialsInUrl,fsckObjects,hideRefs}"],
  ],

  refused: [
    ["attr.tree", "When attributes are read"],
    [
      "branch.<name>.mergeOptions",
      "At a true merge, for a flag that gitsnap lacks. Its other flags are honoured",
    ],
    ["diff.submodule", "With `diff`, at a patch of a submodule. The other values are honoured"],
    ["extensions.*", "When the repository is opened"],
    [
      "http.{curloptResolve,pinnedPubkey,saveCookies,sslCipherList,sslVerify,sslVersion}",
      "When a connection would depend on it: see [remotes](remotes.md)",
    ],
    [
      "i18n.{commitEncoding,logOutputEncoding}",
      "When text must be converted to another encoding than UTF-8. New commits declare theirs",
    ],
    [
      "pull.rebase branch.<name>.rebase",
      "With `merges`, as the next row says. The other values are honoured",
    ],
    ["rebase.rebaseMerges", "When a merge would have to be made anew"],
    ["pull.twohead", "At a true merge, unless it is `ort` or `recursive`"],
    ["receive.{procReceiveRefs,updateServerInfo}", "At a push to that repository on this machine"],
    ["remote.<name>.vcs", "When that remote is used"],
  ],

  noBearing: [
    [
      `core.{alternateRefsCommand,alternateRefsPrefixes,commitGraph,compression,createObject}
      core.{deltaBaseCacheLimit,fsmonitor,fsmonitorHookVersion,looseCompression,multiPackIndex}
      core.{packedGitLimit,packedGitWindowSize,preloadIndex,sparseCheckoutCone,splitIndex}
      core.untrackedCache grep.threads checkout.{thresholdForParallelism,workers} diff.<driver>.cachetextconv
      fetch.{negotiationAlgorithm,parallel,unpackLimit,writeCommitGraph}
      hook.jobs hook.<name>.{jobs,parallel} index.* reftable.indexObjects push.{negotiate,useBitmaps}
      receive.{keepAlive,unpackLimit} remote.<name>.negotiationInclude
      submodule.{alternateErrorStrategy,alternateLocation} transfer.unpackLimit
      bitmapPseudoMerge.* commitGraph.* fsmonitor.* pack.* repack.* splitIndex.*`,
      "They tune speed or packing. Commit graphs, bitmaps and multi-pack indexes are not read",
    ],
    [
      "gc.* maintenance.*",
      "They tune packing, or expire what gitsnap keeps: resolutions, and records of worktrees",
    ],
    [
      "core.ignoreStat diff.autoRefreshIndex",
      "They save looking at files. gitsnap always looks, and marks no entry as unchanged",
    ],
    [
      "core.{fsync,fsyncMethod,fsyncObjectFiles,protectHFS,protectNTFS} credential.{protectProtocol,sanitizePrompt} sideband.*",
      "The safeguard is always on",
    ],
    [
      `core.{hideDotFiles,lockfilePid,preferSymlinkRefs,restrictInheritedHandles,unsetenvvars}
      init.defaultSubmodulePathConfig submodule.<name>.gitdir`,
      "They choose between forms that git reads alike, or how it starts programs on Windows",
    ],
    [
      `advice.* blame.coloring color.* fetch.{output,showForcedUpdates} merge.verbosity merge.<driver>.name
      promisor.quiet rebase.stat status.{compareBranches,submoduleSummary} trace2.*`,
      "They shape messages for people, where gitsnap has its own. Standard error has no colours",
    ],
    [
      `bundle.* fetch.{bundleCreationToken,bundleURI} promisor.*
      transfer.{advertiseObjectInfo,advertiseSID,bundleURI}`,
      "They offer other ways to the same objects",
    ],
    [
      `http.{keepAliveCount,keepAliveIdle,keepAliveInterval,lowSpeedLimit,maxRequests,maxRetries}
      http.{maxRetryTime,minSessions,noEPSV,postBuffer,retryAfter,schannelCheckRevoke}
      http.{schannelUseSSLCAInfo,sslBackend,sslTry} credentialCache.* credentialStore.*`,
      "They tune curl or a helper. gitsnap has [its own retries and time limits](remotes.md)",
    ],
    [
      `http.{delegation,proxyAuthMethod,proxySSLCAInfo,proxySSLCert,proxySSLCertPasswordProtected}
      http.{proxySSLKey,sslCertPasswordProtected,sslCertType,sslKeyType} core.gitProxy
      remote.<name>.proxyAuthMethod`,
      "They belong to logins and transports that gitsnap lacks, so such a connection fails",
    ],
    [
      `add.interactive.useBuiltin column.clean diff.{dirstat,guitool,tool}
      format.* help.* log.diffMerges
      merge.{guitool,tool} notes.mergeStrategy pull.octopus
      rebase.maxLabelLength submodule.propagateBranches`,
      "They act only with a flag or command that gitsnap refuses, such as `mergetool`",
    ],
    [
      `lsrefs.* receive.{certNonceSeed,certNonceSlop} uploadarchive.* uploadpack.*
      uploadpackfilter.*`,
      "They are a server's",
    ],
    [
      `am.* browser.* completion.* difftool.* fastimport.* gitcvs.* gitweb.*
      gui.* guitool.* imap.* instaweb.* mailinfo.* man.* mergetool.* replay.* sendemail.*
      showBranch.* tar.* web.*`,
      "They belong to other commands",
    ],
  ],
};

/** The keys of a row, with its braces expanded. */
export function keysOf([keys]: SupportRow): string[] {
  return keys.split(/\s+/).flatMap((word) => {
    const [before, choices = "", after = ""] = word.split(/[{}]/);
    return choices.split(",").map((choice) => before + choice + after);
  });
}
