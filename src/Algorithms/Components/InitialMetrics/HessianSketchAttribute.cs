namespace Composable;

/// <summary>The settings of the components that sketch a dense Hessian.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public abstract class HessianSketchAttribute : Attribute
{
    /// <summary>
    /// About how many rows go into a sketch. By default a sixteenth of them, from 1,000 to 16,000, and at least four
    /// for each variable.
    /// </summary>
    [Setting(0, AtLeast = 1, Option = "HessianRows")]
    public int Rows { get; set; }

    /// <summary>The epochs between sketches while the objective falls fast; twice as many after. The default is 3.</summary>
    [Setting(3, AtLeast = 1, Option = "HessianPeriod")]
    public int Period { get; set; }
}
