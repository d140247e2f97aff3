namespace Composable;

/// <summary>The setting of the selections that give iterate t of m the weight β^(m−t).</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public abstract class GeometricSelectionAttribute : Attribute
{
    /// <summary>The weight β of an iterate relative to the next, between 0 and 1. The default is 0.5.</summary>
    [Setting(0.5, Above = 0, Below = 1, Option = "Beta")]
    public double Beta { get; set; }
}
