rules:
  unpinned-uses:
    config:
      # GitHub's and PyPA's own actions may be named by a release tag. Any other needs a commit.
      policies:
        actions/*: ref-pin
        pypa/*: ref-pin
