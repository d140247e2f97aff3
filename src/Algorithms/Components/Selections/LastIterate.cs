namespace Composable;

/// <summary>The next epoch starts where the last step ended.</summary>
[Component(Slot.Selection, typeof(LastIterate<>), "the last iterate", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class LastIterateAttribute : Attribute;

/// <summary>The component behind <see cref="LastIterateAttribute"/>. It has nothing to do.</summary>
public readonly struct LastIterate<T> : ILastIterate;
