// Sweeps take their tiles from the stack and fill them before reading.
[module: System.Runtime.CompilerServices.SkipLocalsInit]
