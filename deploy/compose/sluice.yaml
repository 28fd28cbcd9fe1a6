# What Compose mounts if SLUICE_CONFIG names no configuration file of yours.
{}
