namespace Composable.Authoring;

/// <summary>What the step, the stopping test and the initial metric tell each other when a run gets stuck.</summary>
public struct RescueNote<T>
    where T : unmanaged
{
    /// <summary>Whether the step is a line search.</summary>
    public bool IsSearching { readonly get; set; }

    /// <summary>Whether a line search has failed since the stopping test last looked.</summary>
    public bool HasSearchFailed { readonly get; set; }

    /// <summary>A unit for each variable, in which the curvature is near 1. Empty until the first rescaling.</summary>
    public Buffer<T> Units { readonly get; private set; }

    /// <summary>How often the variables have been rescaled.</summary>
    public int Rescalings { readonly get; private set; }

    /// <summary>Asks the initial metric to work in new units.</summary>
    public void Rescale(Buffer<T> units)
    {
        Units = units;
        Rescalings++;
    }
}
