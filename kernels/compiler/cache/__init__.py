"""The cache of compiled code on disk, which several processes may share."""
