using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>A value for each lane of the widest vector, for the plain C# in generated vector code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
[InlineArray(MostLanes)]
public struct LaneValues<TValue>
{
    /// <summary>The floats in 512 bits.</summary>
    private const int MostLanes = 16;

    private TValue _first;
}
