using System.Reflection;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

public static partial class Check
{
    /// <summary>Compares a rule that is marked <see cref="DerivativeOfAttribute"/> with central differences of its method.</summary>
    /// <param name="method">The method.</param>
    /// <param name="rule">The rule for its slope.</param>
    /// <param name="arguments">A value for each parameter. Those that are not a <c>double</c> are converted, and held still.</param>
    /// <exception cref="ArgumentException">The arguments or the rule do not fit the method.</exception>
    public static CheckResult Rule(Delegate method, Delegate rule, params double[] arguments)
    {
        ArgumentNullException.ThrowIfNull(method);
        ArgumentNullException.ThrowIfNull(rule);
        ArgumentNullException.ThrowIfNull(arguments);
        Type[] types = TypesOf(method);
        if (method.Method.ReturnType != typeof(double) || !types.SequenceEqual(TypesOf(rule)))
            throw new ArgumentException("The method must return a double, and the rule must take the same parameters.", nameof(rule));

        if (arguments.Length != types.Length)
            throw new ArgumentException($"The method takes {types.Length} arguments, and {arguments.Length} were given.", nameof(arguments));

        object[] given = [.. arguments.Select((argument, index) => Converted(argument, types[index]))];
        int[] reals = [.. Enumerable.Range(0, types.Length).Where(index => types[index] == typeof(double))];
        double[] slopes = SlopesIn(Invoke(rule, given));
        if (slopes.Length != reals.Length || reals.Length == 0)
            throw new ArgumentException($"The rule must return {reals.Length} doubles, and returns {slopes.Length}.", nameof(rule));

        // At the point itself, what the method throws is for the caller.
        Invoke(method, given);
        return Differences(
            [.. reals.Select(index => arguments[index])],
            moved => [ValueAt(moved)],
            variable => [slopes[variable]],
            static (_, variable) => $"gradient[{variable}]");

        double ValueAt(double[] point)
        {
            for (int index = 0; index < reals.Length; index++)
                given[reals[index]] = point[index];

            try
            {
                return (double)Invoke(method, given)!;
            }
            catch (Exception error) when (error is ArgumentException or ArithmeticException)
            {
                // This step has left the method's domain, and a shorter one may not.
                return double.NaN;
            }
        }
    }

    private static object Converted(double argument, Type type) =>
        type.IsEnum ? Enum.ToObject(type, (long)argument) : Convert.ChangeType(argument, type, provider: null);

    private static Type[] TypesOf(Delegate function) => [.. function.Method.GetParameters().Select(static parameter => parameter.ParameterType)];

    private static object? Invoke(Delegate function, object[] arguments) =>
        function.Method.Invoke(function.Target, BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null);

    private static double[] SlopesIn(object? result) => result switch
    {
        double slope => [slope],
        ITuple slopes => [.. Enumerable.Range(0, slopes.Length).Select(index => slopes[index]).OfType<double>()],
        _ => [],
    };
}
