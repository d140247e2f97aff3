namespace Composable;

/// <summary>The setting of every sketch with several columns.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public abstract class BlockSketchAttribute : Attribute
{
    /// <summary>The number of columns, q. By default the cube root of the dimension, at most 10.</summary>
    [Setting(0, AtLeast = 1, Option = "SketchSize")]
    public int Size { get; set; }
}
