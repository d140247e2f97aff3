namespace Composable.Authoring;

/// <summary>The number of variables as a type, so that loops over them can be unrolled.</summary>
public interface IDimension
{
    /// <summary>The number of variables, or 0 when it is known only at run time.</summary>
    static abstract int Length { get; }
}

/// <summary>A dimension that is known only at run time.</summary>
public readonly struct AnyDimension : IDimension
{
    /// <inheritdoc/>
    public static int Length => 0;
}
