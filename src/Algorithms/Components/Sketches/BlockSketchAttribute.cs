namespace Composable;

/// <summary>The setting of every sketch with several columns.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public abstract class BlockSketchAttribute : Attribute
{
    /// <summary>
    /// The number of columns, q. By default 3 with SVRG, and otherwise the cube root of the dimension, up to 10; for a
    /// system its square root, up to 32; for an inverse an eighth of it, up to 128.
    /// </summary>
    [Setting(0, AtLeast = 1, Option = "SketchSize")]
    public int Size { get; set; }
}
