// The callbacks of Ipopt's C interface, passed on to Go.
#include <stdint.h>
#include <IpStdCInterface.h>
#include "_cgo_export.h"

static Bool objective(Index n, Number *x, Bool newX, Number *f, UserDataPtr s) {
	goObjective((uintptr_t)s, x, f);
	return TRUE;
}

static Bool gradient(Index n, Number *x, Bool newX, Number *grad, UserDataPtr s) {
	goGradient((uintptr_t)s, x, grad);
	return TRUE;
}

static Bool constraints(Index n, Number *x, Bool newX, Index m, Number *g, UserDataPtr s) {
	goConstraints((uintptr_t)s, x, g);
	return TRUE;
}

static Bool jacobian(Index n, Number *x, Bool newX, Index m, Index count, Index *i, Index *j, Number *values, UserDataPtr s) {
	goJacobian((uintptr_t)s, x, i, j, values);
	return TRUE;
}

static Bool hessian(Index n, Number *x, Bool newX, Number sigma, Index m, Number *lambda, Bool newLambda,
		Index count, Index *i, Index *j, Number *values, UserDataPtr s) {
	goHessian((uintptr_t)s, x, sigma, lambda, i, j, values);
	return TRUE;
}

static Bool iterate(Index mode, Index iteration, Number f, Number primal, Number dual, Number mu, Number step,
		Number delta, Number dualAlpha, Number alpha, Index trials, UserDataPtr s) {
	goIterate((uintptr_t)s, iteration);
	return TRUE;
}

IpoptProblem create(int n, double *xLo, double *xHi, int m, double *gLo, double *gHi, int inJacobian, int inHessian) {
	IpoptProblem problem = CreateIpoptProblem(n, xLo, xHi, m, gLo, gHi, inJacobian, inHessian, 0,
		objective, constraints, gradient, jacobian, hessian);
	if (problem) SetIntermediateCallback(problem, iterate);
	return problem;
}

int solve(IpoptProblem problem, double *x, uintptr_t handle) {
	return IpoptSolve(problem, x, 0, 0, 0, 0, 0, (UserDataPtr)handle);
}
