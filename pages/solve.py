from mofalr.ui.pages.solve.page import show

show()
