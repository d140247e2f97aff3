namespace Composable;

/// <summary>
/// Makes the objectives of linear models: the weighted mean loss of z = w·x + b over the rows, plus (l2/2)·‖w‖² + l1·‖w‖₁.
/// </summary>
public static class LinearProblem
{
    /// <summary>Logistic regression, with the loss log(1 + e^(−yz)). Of the two labels the greater is the positive class.</summary>
    /// <param name="data">The rows. They are not copied.</param>
    /// <param name="l2">The factor of ‖w‖²/2; by default 1 over the rows' total weight. The intercept is never penalised.</param>
    /// <param name="l1">The factor of ‖w‖₁.</param>
    /// <param name="intercept">Whether the model has an intercept, as the last variable.</param>
    /// <exception cref="ArgumentException">The labels do not suit the loss, or a penalty is negative.</exception>
    public static LinearProblem<T> Logistic<T>(DataSource<T> data, double? l2 = null, double l1 = 0, bool intercept = true)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var loss = LossKind<T>.Of(LossNames.Logistic, LabelUse.TwoClasses, default(LogisticLoss), new LikelihoodRows<T>(isPoisson: false));
        return new(data, loss, l2, l1, intercept);
    }

    /// <summary>
    /// A linear support vector machine, with the loss max(0, 1 − yz)². Of the two labels the greater is the positive class.
    /// </summary>
    /// <inheritdoc cref="Logistic"/>
    public static LinearProblem<T> SquaredHinge<T>(DataSource<T> data, double? l2 = null, double l1 = 0, bool intercept = true)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var model = new QuadraticRows<T>(isHinge: true);
        var loss = LossKind<T>.Of(LossNames.SquaredHinge, LabelUse.TwoClasses, default(SquaredHingeLoss), model);
        return new(data, loss, l2, l1, intercept);
    }

    /// <summary>
    /// Multinomial logistic regression. A point has the weights and the intercept of each class, one class after another.
    /// </summary>
    /// <inheritdoc cref="Logistic"/>
    public static LinearProblem<T> Softmax<T>(DataSource<T> data, double? l2 = null, double l1 = 0, bool intercept = true)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(data, LossKind<T>.Of(LossNames.Softmax, LabelUse.Classes, default(SquaredLoss), new SoftmaxRows<T>()), l2, l1, intercept);

    /// <summary>Least squares, ridge regression or the lasso, with the loss (z − y)².</summary>
    /// <inheritdoc cref="Logistic"/>
    public static LinearProblem<T> Squared<T>(DataSource<T> data, double? l2 = null, double l1 = 0, bool intercept = true)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(data, LossKind<T>.Of(LossNames.Squared, LabelUse.Numbers, default(SquaredLoss), new QuadraticRows<T>()), l2, l1, intercept);

    /// <summary>Robust regression. With r = z − y, the loss is r² up to |r| = δ, and 2δ|r| − δ² beyond.</summary>
    /// <param name="data">The rows. They are not copied.</param>
    /// <param name="l2">The factor of ‖w‖²/2; by default 1 over the rows' total weight.</param>
    /// <param name="l1">The factor of ‖w‖₁.</param>
    /// <param name="intercept">Whether the model has an intercept, as the last variable.</param>
    /// <param name="delta">δ, in the labels' units.</param>
    /// <exception cref="ArgumentException">A penalty is negative, or δ is not positive.</exception>
    public static LinearProblem<T> Huber<T>(DataSource<T> data, double? l2 = null, double l1 = 0, bool intercept = true, double delta = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Setting(delta, delta > 0 && double.IsFinite(delta), nameof(delta), "above 0");
        var loss = LossKind<T>.Of(LossNames.Huber, LabelUse.Numbers, new HuberLoss(delta), new QuadraticRows<T>(delta));
        return new(data, loss, l2, l1, intercept);
    }

    /// <summary>Regression of counts, with the loss eᶻ − yz − y + y·log y. The model predicts eᶻ.</summary>
    /// <inheritdoc cref="Logistic"/>
    public static LinearProblem<T> Poisson<T>(DataSource<T> data, double? l2 = null, double l1 = 0, bool intercept = true)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var loss = LossKind<T>.Of(LossNames.Poisson, LabelUse.Counts, default(PoissonLoss), new LikelihoodRows<T>(isPoisson: true));
        return new(data, loss, l2, l1, intercept);
    }

    /// <summary>
    /// Regression with your own loss, which gets the labels as they are. If it is not convex, a solver finds a local minimum.
    /// </summary>
    /// <param name="data">The rows. They are not copied.</param>
    /// <param name="loss">The loss, such as a struct with <see cref="LossAttribute"/>.</param>
    /// <param name="l2">The factor of ‖w‖²/2; by default 1 over the rows' total weight.</param>
    /// <param name="l1">The factor of ‖w‖₁.</param>
    /// <param name="intercept">Whether the model has an intercept, as the last variable.</param>
    /// <exception cref="ArgumentException">The labels do not suit the loss, or a penalty is negative.</exception>
    public static LinearProblem<T> Regression<T, TLoss>(
        DataSource<T> data, TLoss loss, double? l2 = null, double l1 = 0, bool intercept = true)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLoss : struct, ILoss =>
        new(data, LossKind<T>.Of(LossNames.Custom<TLoss>(), LabelUse.Numbers, loss, new CustomRows<T>()), l2, l1, intercept);

    /// <summary>Two classes with your own loss, which gets y = +1 for the greater label and −1 for the other.</summary>
    /// <inheritdoc cref="Regression"/>
    public static LinearProblem<T> Classification<T, TLoss>(
        DataSource<T> data, TLoss loss, double? l2 = null, double l1 = 0, bool intercept = true)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLoss : struct, ILoss =>
        new(data, LossKind<T>.Of(LossNames.Custom<TLoss>(), LabelUse.TwoClasses, loss, new CustomRows<T>()), l2, l1, intercept);
}
