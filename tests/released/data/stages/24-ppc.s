# inputs: N, fun, unused
	.text
	.align 2
	.globl il_main
	.type il_main, @function
il_main:
	mflr %r0
	stw %r0, 4(%r1)
	stwu %r1, -16(%r1)
	stw %r14, 12(%r1)
	mr %r14, %r4
	cmpwi %r3, 0
	ble .L3
.L2:
	stw %r3, 8(%r1)
	mr %r4, %r14
	bl f # args: 2
	add %r14, %r14, %r3
	lwz %r3, 8(%r1)
	addi %r3, %r3, -1
	cmpwi %r3, 0
	bgt .L2
.L3:
	srawi %r3, %r14, 1
	addze %r3, %r3
	lwz %r14, 12(%r1)
	addi %r1, %r1, 16
	lwz %r0, 4(%r1)
	mtlr %r0
	blr
	.size il_main, .-il_main
	.section .note.GNU-stack,"",@progbits
